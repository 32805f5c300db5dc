/* Tells whether a path still leads to the same contents. Polling this, unlike inotify, also sees
 * swapped symbolic links and folders, and network file systems. */
#pragma once

#include <glib.h>
#include <string.h>
#include <sys/stat.h>

#define WATCH_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

/* A watched file that will not load may be half written. Unchanged for this long, it is broken. */
#define WATCH_PATIENCE (2 * G_TIME_SPAN_SECOND)

/* All zero when there is no such file. */
typedef struct {
  guint64 device, inode, size, changed_s, changed_ns;
} FileStamp;

static inline FileStamp file_stamp(const gchar *path) {
  struct stat s;
  if (!path || stat(path, &s) != 0)
    return (FileStamp){0};
  return (FileStamp){s.st_dev, s.st_ino, s.st_size, s.st_ctim.tv_sec, s.st_ctim.tv_nsec};
}

static inline gboolean file_stamp_equal(FileStamp a, FileStamp b) {
  return memcmp(&a, &b, sizeof a) == 0;
}
