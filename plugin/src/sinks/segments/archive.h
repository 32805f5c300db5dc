/* The files of a split recording: their names, and which of them are kept. "rec/cam.mp4" stands for
 * files such as "rec/cam-2026-03-29T01-30-00Z.mp4". The time is UTC, which has no daylight saving,
 * and "_2" follows it if the name is taken. Not thread-safe. */
#pragma once

#include <gst/gst.h>

typedef struct {
  GstClockTime length; /* of a file */
  guint count;         /* of finished files to keep, or 0 */
  GstClockTime age;    /* for which a file is kept after its end, or 0 */
} ArchiveRules;

typedef struct Archive Archive;

/* Makes the folder. NULL, with an error, if files cannot be made in it. */
Archive *archive_open(const gchar *location, ArchiveRules rules, GError **error);
void archive_free(Archive *self);

/* Makes a new, empty file for what starts at `time`, in microseconds since 1970, and the folder if
 * that has gone. No archive removes the file while `*fd` is open. NULL with an error on failure. */
gchar *archive_add(Archive *self, gint64 time, int *fd, GError **error);

/* Notes that one of its own files has ended now. */
void archive_note_end(Archive *self, const gchar *path);

/* Removes what the rules do not keep, and gives the paths. The error is of one that would not go.
 */
GPtrArray *archive_prune(Archive *self, GError **error);
