#define _FILE_OFFSET_BITS 64

#include "archive.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

struct Archive {
  gchar *folder;
  gchar *stem, *extension; /* the path before the time, and after it */
  ArchiveRules rules;
  /* The monotonic time at which each file of this run ended, by its path. The wall clock may have
   * been set since, so their names tell neither their order nor their age. */
  GHashTable *ends;
};

typedef struct {
  gchar *path;
  gint64 ended; /* as in `ends`, or 0 for a file of an earlier run */
  gint64 start; /* seconds since 1970 */
  guint number; /* among those of that second, from 1 */
} Entry;

static gpointer fail(GError **error, const gchar *action, const gchar *path) {
  int cause = errno;
  g_autofree gchar *name = g_utf8_make_valid(path, -1);
  gboolean is_full = cause == ENOSPC || cause == EDQUOT;
  g_set_error(error, GST_RESOURCE_ERROR,
              is_full ? GST_RESOURCE_ERROR_NO_SPACE_LEFT : GST_RESOURCE_ERROR_OPEN_WRITE,
              "Cannot %s \"%s\": %s.", action, name, g_strerror(cause));
  return NULL;
}

static const gchar *name_in(const gchar *path) {
  const gchar *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

Archive *archive_open(const gchar *location, ArchiveRules rules, GError **error) {
  g_autofree gchar *folder = g_path_get_dirname(location);
  if (g_mkdir_with_parents(folder, 0777) != 0 || g_access(folder, W_OK | X_OK) != 0)
    return fail(error, "record to", location);
  const gchar *dot = strrchr(name_in(location), '.');
  gint length = dot ? dot - location : (gint)strlen(location);
  Archive *self = g_new(Archive, 1);
  *self = (Archive){
      .folder = g_steal_pointer(&folder),
      .stem = g_strdup_printf("%.*s%s", length, location, dot == name_in(location) ? "" : "-"),
      .extension = g_strdup(location + length),
      .rules = rules,
      .ends = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
  };
  return self;
}

void archive_free(Archive *self) {
  g_hash_table_unref(self->ends);
  g_free(self->folder);
  g_free(self->stem);
  g_free(self->extension);
  g_free(self);
}

static gchar *path_of(const Archive *self, GDateTime *start, guint number) {
  g_autofree gchar *time = g_date_time_format(start, "%Y-%m-%dT%H-%M-%SZ");
  return number > 1 ? g_strdup_printf("%s%s_%u%s", self->stem, time, number, self->extension)
                    : g_strconcat(self->stem, time, self->extension, NULL);
}

gchar *archive_add(Archive *self, gint64 time, int *fd, GError **error) {
  g_autoptr(GDateTime) start = g_date_time_new_from_unix_utc(time / G_USEC_PER_SEC);
  if (g_mkdir_with_parents(self->folder, 0777) != 0)
    return fail(error, "make the folder", self->folder);
  for (guint number = 1;; number++) {
    g_autofree gchar *path = path_of(self, start, number);
    *fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (*fd >= 0) {
      flock(*fd, LOCK_EX | LOCK_NB);
      return g_steal_pointer(&path);
    }
    if (errno != EEXIST)
      return fail(error, "write to", path);
  }
}

static gboolean keeps_all(const Archive *self) {
  return self->rules.count == 0 && self->rules.age == 0;
}

void archive_note_end(Archive *self, const gchar *path) {
  if (keeps_all(self))
    return;
  gint64 *now = g_new(gint64, 1);
  *now = g_get_monotonic_time();
  g_hash_table_insert(self->ends, g_strdup(path), now);
}

/* A name is ours only if what is read from it gives that very name again. */
static gboolean read_name(const Archive *self, const gchar *name, Entry *entry) {
  const gchar *stem = name_in(self->stem);
  gint year, month, day, hour, minute, second;
  *entry = (Entry){.number = 1};
  if (!g_str_has_prefix(name, stem) ||
      sscanf(name + strlen(stem), "%4d-%2d-%2dT%2d-%2d-%2dZ_%9u", &year, &month, &day, &hour,
             &minute, &second, &entry->number) < 6)
    return FALSE;
  g_autoptr(GDateTime) start = g_date_time_new_utc(year, month, day, hour, minute, second);
  g_autofree gchar *path = start ? path_of(self, start, entry->number) : NULL;
  if (!path || !g_str_equal(name_in(path), name))
    return FALSE;
  const gint64 *ended = g_hash_table_lookup(self->ends, path);
  entry->ended = ended ? *ended : 0;
  entry->start = g_date_time_to_unix(start);
  entry->path = g_steal_pointer(&path);
  return TRUE;
}

static gint newest_first(gconstpointer first, gconstpointer second) {
  const Entry *a = first, *b = second;
  gint64 order = a->ended != b->ended   ? b->ended - a->ended
                 : a->start != b->start ? b->start - a->start
                                        : (gint64)b->number - a->number;
  return (order > 0) - (order < 0);
}

static void clear_entry(gpointer entry) {
  g_free(((Entry *)entry)->path);
}

static GArray *list_files(const Archive *self) {
  GArray *entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  g_array_set_clear_func(entries, clear_entry);
  g_autoptr(GDir) listing = g_dir_open(self->folder, 0, NULL);
  Entry entry;
  for (const gchar *name; listing && (name = g_dir_read_name(listing));)
    if (read_name(self, name, &entry))
      g_array_append_val(entries, entry);
  g_array_sort(entries, newest_first);
  return entries;
}

/* Whether it is an ordinary file that no recorder, in this process or another, is writing. */
static gboolean is_finished(const gchar *path) {
  GStatBuf info;
  if (g_lstat(path, &info) != 0 || !S_ISREG(info.st_mode))
    return FALSE;
  int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  gboolean is_held = fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (fd >= 0)
    close(fd);
  return !is_held;
}

static gboolean is_too_old(const Archive *self, const Entry *entry) {
  gint64 end = entry->start * G_USEC_PER_SEC + self->rules.length / GST_USECOND;
  gint64 age = entry->ended ? g_get_monotonic_time() - entry->ended : g_get_real_time() - end;
  return self->rules.age > 0 && age > (gint64)(self->rules.age / GST_USECOND);
}

/* The entries that the rules do not keep, oldest first. */
static GSList *surplus_of(const Archive *self, GArray *entries) {
  GSList *surplus = NULL;
  guint most = self->rules.count, count = 0;
  for (guint i = 0; i < entries->len; i++) {
    Entry *entry = &g_array_index(entries, Entry, i);
    gboolean is_old = is_too_old(self, entry);
    if ((is_old || most > 0) && is_finished(entry->path) && (is_old || ++count > most))
      surplus = g_slist_prepend(surplus, entry);
  }
  return surplus;
}

GPtrArray *archive_prune(Archive *self, GError **error) {
  GPtrArray *removed = g_ptr_array_new_with_free_func(g_free);
  if (keeps_all(self))
    return removed;
  g_autoptr(GArray) entries = list_files(self);
  g_autoptr(GSList) surplus = surplus_of(self, entries);
  for (GSList *link = surplus; link; link = link->next) {
    const Entry *entry = link->data;
    if (g_unlink(entry->path) == 0) {
      g_hash_table_remove(self->ends, entry->path);
      g_ptr_array_add(removed, g_strdup(entry->path));
    } else if (errno != ENOENT && error && !*error) {
      fail(error, "remove the old recording", entry->path);
    }
  }
  return removed;
}
