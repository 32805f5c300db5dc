#include "hls_folder.h"

#include "common/log.h"
#include "playlist.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

/* A live playlist must hold three target durations (RFC 8216, 6.2.2). */
#define FEWEST_LISTED 3
/* Seconds for which the segments of an earlier run may still have viewers. */
#define RESTART_TIME 60

struct HlsFolder {
  GstElement *owner;
  gchar *path, *folder;
  gchar *prefix; /* of this run's segments; a cache may still hold those of another */
  guint listed, count;
  Playlist playlist;
  GQueue retired; /* names that have left the list, oldest first */
  gboolean has_break;

  gchar *name; /* of the present segment */
  FILE *file;
  gint fault, warned; /* values of errno */
};

/* What the playlist's segments are named after. Names are listed unescaped, so they must be plain;
 * a hash keeps apart two playlists that differ only in what was replaced. */
static gchar *segment_stem(const char *playlist) {
  g_autofree gchar *name = g_path_get_basename(playlist);
  g_autofree gchar *stem =
      g_strndup(name, strlen(name) - (g_str_has_suffix(name, ".m3u8") ? strlen(".m3u8") : 0));
  g_autofree gchar *plain =
      g_strcanon(g_strndup(stem, 100), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_", '_');
  return g_str_equal(plain, stem) && g_str_has_suffix(name, ".m3u8")
             ? g_strdup(plain)
             : g_strdup_printf("%s_%08x", plain, g_str_hash(name));
}

static gboolean exists(const HlsFolder *self, const char *name) {
  g_autofree gchar *path = g_build_filename(self->folder, name, NULL);
  return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

static void remove_segment(const HlsFolder *self, const char *name) {
  g_autofree gchar *path = g_build_filename(self->folder, name, NULL);
  g_unlink(path);
}

static void keep_retired(HlsFolder *self, guint most) {
  while (self->retired.length > most) {
    g_autofree gchar *name = g_queue_pop_head(&self->retired);
    remove_segment(self, name);
  }
}

static void retire_first(HlsFolder *self) {
  g_queue_push_tail(&self->retired, playlist_shift(&self->playlist));
}

static const char *name_at(GList *item) {
  return item ? ((Segment *)item->data)->name : NULL;
}

static gint has_name(gconstpointer segment, gconstpointer name) {
  return strcmp(((const Segment *)segment)->name, name);
}

/* 0, or the errno of its failure. */
static gint publish(HlsFolder *self) {
  g_autofree gchar *text = playlist_text(&self->playlist);
  g_autofree gchar *draft =
      g_strdup_printf("%s/.%.*s.draft", self->folder, (int)strlen(self->prefix) - 13, self->prefix);
  FILE *file = g_fopen(draft, "we");
  gboolean written = file && fputs(text, file) >= 0;
  if (file && fclose(file) == 0 && written && g_rename(draft, self->path) == 0)
    return 0;
  gint fault = errno;
  g_unlink(draft);
  return fault;
}

/* Only names of our own making are kept, so nothing else is ever deleted. */
static void adopt_earlier_run(HlsFolder *self, const char *stem, guint seconds) {
  g_autofree gchar *pattern = g_strdup_printf("^%s-[0-9a-f]{12}-[0-9]{5,}\\.ts$", stem);
  g_autoptr(GRegex) ours = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0, NULL);
  g_autofree gchar *text = NULL;
  GStatBuf info;
  gboolean is_recent = FALSE;
  if (g_stat(self->path, &info) == 0 && S_ISREG(info.st_mode) &&
      g_file_get_contents(self->path, &text, NULL, NULL)) {
    playlist_read(&self->playlist, text);
    gint64 age = g_get_real_time() / G_USEC_PER_SEC - info.st_mtime;
    is_recent = age <= MAX(RESTART_TIME, (gint64)seconds * self->listed);
  }
  GQueue *segments = &self->playlist.segments;
  self->has_break = segments->length > 0;
  for (GList *item = segments->head; item; item = item->next)
    is_recent &= g_regex_match(ours, name_at(item), 0, NULL) && exists(self, name_at(item));
  while (!is_recent && segments->length > 0)
    g_free(playlist_shift(&self->playlist));
  self->playlist.target = MAX(seconds, is_recent ? self->playlist.target : 0);
  self->playlist.ended = FALSE;

  g_autoptr(GDir) entries = g_dir_open(self->folder, 0, NULL);
  for (const char *name; entries && (name = g_dir_read_name(entries));)
    if (g_regex_match(ours, name, 0, NULL) && !g_queue_find_custom(segments, name, has_name))
      g_queue_push_tail(&self->retired, g_strdup(name));
  self->retired.head = g_list_sort(self->retired.head, (GCompareFunc)strcmp);
  self->retired.tail = g_list_last(self->retired.head);
  if (!is_recent && self->retired.length > 0)
    log_info(self->owner, "Removed the segments of an earlier run: %u", self->retired.length);
  keep_retired(self, is_recent ? self->listed + 1 : 0);
}

HlsFolder *hls_folder_open(GstElement *owner, const char *playlist, guint seconds, guint listed) {
  g_autofree gchar *folder = g_path_get_dirname(playlist), *stem = segment_stem(playlist);
  if (g_mkdir_with_parents(folder, 0777) != 0 || g_access(folder, W_OK) != 0)
    return NULL;
  HlsFolder *self = g_new(HlsFolder, 1);
  *self = (HlsFolder){
      .owner = owner,
      .path = g_strdup(playlist),
      .folder = g_steal_pointer(&folder),
      .prefix = g_strdup_printf("%s-%012" G_GINT64_MODIFIER "x", stem, g_get_real_time() / 1000),
      .listed = MAX(listed, FEWEST_LISTED),
  };
  adopt_earlier_run(self, stem, seconds);
  gint fault = self->playlist.segments.length > 0           ? publish(self)
               : g_unlink(playlist) != 0 && errno != ENOENT ? errno
                                                            : 0;
  if (fault) {
    hls_folder_free(self);
    errno = fault;
    return NULL;
  }
  log_info(owner, "Writing \"%s\", which lists %u segments of %u s", playlist, self->listed,
           seconds);
  return self;
}

void hls_folder_write(HlsFolder *self, const guint8 *data, gsize size) {
  if (!self->name) {
    self->name = g_strdup_printf("%s-%05u.ts", self->prefix, self->count++);
    g_autofree gchar *path = g_build_filename(self->folder, self->name, NULL);
    self->file = g_mkdir_with_parents(self->folder, 0777) == 0 ? g_fopen(path, "we") : NULL;
    self->fault = self->file ? 0 : errno;
  }
  if (!self->fault && fwrite(data, 1, size, self->file) != size)
    self->fault = errno;
}

/* Warns once of each trouble, until all is well again. */
static void report(HlsFolder *self, gint fault) {
  if (fault && fault != self->warned)
    GST_ELEMENT_WARNING(self->owner, RESOURCE, WRITE,
                        ("A segment of \"%s\" is lost: %s. It tries again with each new one.",
                         self->path,
                         fault == ENOENT ? "its folder was removed" : g_strerror(fault)),
                        (NULL));
  self->warned = fault;
}

/* A segment stays for a playlist's length after it leaves the list (RFC 8216, 6.2.2). */
static void slide(HlsFolder *self) {
  GQueue *segments = &self->playlist.segments;
  while (segments->length > self->listed ||
         (segments->length > 0 && !exists(self, name_at(segments->head))))
    retire_first(self);
  keep_retired(self, self->listed + 1);
}

void hls_folder_finish_segment(HlsFolder *self, GstClockTime length) {
  g_autofree gchar *name = g_steal_pointer(&self->name);
  if (!name)
    return;
  if (self->file && fclose(g_steal_pointer(&self->file)) != 0 && !self->fault)
    self->fault = errno;
  gint fault = self->fault ? self->fault : exists(self, name) ? 0 : ENOENT;
  if (fault)
    remove_segment(self, name);
  else
    playlist_add(&self->playlist, name, (gdouble)length / GST_SECOND, self->has_break);
  self->has_break = fault != 0;
  slide(self);
  report(self, fault ? fault : publish(self));
}

void hls_folder_end(HlsFolder *self) {
  /* What is left to be played again is this run's alone. */
  GQueue *segments = &self->playlist.segments;
  if (segments->length == 0)
    return;
  gboolean has_own = g_str_has_prefix(name_at(segments->tail), self->prefix);
  while (has_own && !g_str_has_prefix(name_at(segments->head), self->prefix))
    retire_first(self);
  self->playlist.ended = TRUE;
  report(self, publish(self));
  while (self->retired.length > 0 && !g_str_has_prefix(self->retired.head->data, self->prefix))
    keep_retired(self, self->retired.length - 1);
}

void hls_folder_free(HlsFolder *self) {
  if (self->file) {
    fclose(self->file);
    remove_segment(self, self->name);
  }
  playlist_clear(&self->playlist);
  g_list_free_full(self->retired.head, g_free);
  g_free(self->name);
  g_free(self->path);
  g_free(self->folder);
  g_free(self->prefix);
  g_free(self);
}
