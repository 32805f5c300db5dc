#include "picture_files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NUMBER "{n}"

gchar *picture_files_name(const gchar *pattern, guint digits, guint64 number) {
  const gchar *slash = strrchr(pattern, '/'), *name = slash ? slash + 1 : pattern;
  g_auto(GStrv) parts = g_strsplit(name, NUMBER, -1);
  g_autofree gchar *count = g_strdup_printf("%0*" G_GUINT64_FORMAT, digits, number);
  g_autofree gchar *numbered = g_strjoinv(count, parts);
  return g_strdup_printf("%.*s%s", (int)(name - pattern), pattern, numbered);
}

guint64 picture_files_highest(const gchar *pattern, guint digits) {
  g_autofree gchar *folder = g_path_get_dirname(pattern), *own = g_path_get_basename(pattern);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  const gchar *place = strstr(own, NUMBER), *name;
  guint64 highest = 0;
  while (place && listing && (name = g_dir_read_name(listing))) {
    if (strncmp(name, own, place - own) != 0)
      continue;
    g_autofree gchar *count = g_strndup(name + (place - own), digits);
    guint64 number = g_ascii_strtoull(count, NULL, 10);
    g_autofree gchar *expected = picture_files_name(own, digits, number);
    if (g_str_equal(name, expected))
      highest = MAX(highest, number);
  }
  return highest;
}

static gboolean fail(GError **error, const gchar *path, int cause) {
  g_autofree gchar *name = g_utf8_make_valid(path, -1);
  g_set_error(error, GST_RESOURCE_ERROR,
              cause == ENOSPC ? GST_RESOURCE_ERROR_NO_SPACE_LEFT : GST_RESOURCE_ERROR_WRITE,
              "Cannot write \"%s\": %s.", name, g_strerror(cause));
  return FALSE;
}

gboolean picture_files_prepare(const gchar *pattern, GError **error) {
  g_autofree gchar *folder = g_path_get_dirname(pattern);
  return g_mkdir_with_parents(folder, 0777) == 0 || fail(error, pattern, errno);
}

/* Gives 0, or the cause of the failure. */
static int write_all(int fd, GstBuffer *bytes) {
  GstMapInfo map;
  if (!gst_buffer_map(bytes, &map, GST_MAP_READ))
    return ENOMEM;
  int cause = 0;
  for (gsize done = 0; done < map.size && !cause;) {
    gssize count = write(fd, map.data + done, map.size - done);
    if (count >= 0)
      done += count;
    else if (errno != EINTR)
      cause = errno;
  }
  gst_buffer_unmap(bytes, &map);
  return cause;
}

gboolean picture_files_write(const gchar *path, GstBuffer *bytes, GError **error) {
  g_autofree gchar *real = realpath(path, NULL);
  const gchar *target = real ? real : path;
  struct stat earlier;
  gboolean replaces = stat(target, &earlier) == 0;
  if (replaces && !S_ISREG(earlier.st_mode))
    return fail(error, path, S_ISDIR(earlier.st_mode) ? EISDIR : ENOTSUP);
  g_autofree gchar *folder = g_path_get_dirname(target);
  g_autofree gchar *part = g_build_filename(folder, ".gstpipe-XXXXXX.part", NULL);
  int fd = g_mkstemp_full(part, O_WRONLY | O_CLOEXEC, replaces ? 0600 : 0666);
  if (fd < 0)
    return fail(error, path, errno);
  int cause = write_all(fd, bytes);
  /* Some file systems have no modes, and refuse. */
  if (replaces)
    fchmod(fd, earlier.st_mode & 0777);
  if (close(fd) != 0 && !cause)
    cause = errno;
  if (!cause && g_rename(part, target) != 0)
    cause = errno;
  if (cause)
    g_unlink(part);
  return !cause || fail(error, path, cause);
}
