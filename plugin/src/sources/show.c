#include "show.h"
#include "picture/folder.h"
#include "picture/picture.h"

#define MAX_FAULTS_LISTED 10

/* One error lists the faults, a line each, so that they can all be mended in one go. */
static gboolean check_slides(const Schedule *schedule, guint64 max_pixels, GError **error) {
  g_autoptr(GHashTable) checked = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GString) message = g_string_new(NULL);
  g_autoptr(GError) first = NULL;
  guint faults = 0;
  for (guint i = 0; i < schedule->slides->len; i++) {
    gchar *path = g_array_index(schedule->slides, Slide, i).path;
    g_autoptr(GError) fault = NULL;
    if (!g_hash_table_add(checked, path) || picture_check(path, max_pixels, NULL, &fault))
      continue;
    if (++faults <= MAX_FAULTS_LISTED)
      g_string_append_printf(message, "%s%s", first ? "\n" : "", fault->message);
    if (!first)
      first = g_steal_pointer(&fault);
  }
  if (faults > MAX_FAULTS_LISTED)
    g_string_append_printf(message, "\nAnd %u more.", faults - MAX_FAULTS_LISTED);
  if (first)
    g_set_error_literal(error, first->domain, first->code, message->str);
  return faults == 0;
}

static gint compare_names(gconstpointer a, gconstpointer b) {
  return g_strcmp0(*(gchar **)a, *(gchar **)b);
}

static void warn_of_unreadable(GstElement *owner, const gchar *folder, GPtrArray *names) {
  g_ptr_array_sort(names, compare_names);
  g_autoptr(GString) list = g_string_new(NULL);
  for (guint i = 0; i < MIN(names->len, MAX_FAULTS_LISTED); i++)
    g_string_append_printf(list, "%s\"%s\"", i ? ", " : "", (gchar *)names->pdata[i]);
  if (names->len > MAX_FAULTS_LISTED)
    g_string_append_printf(list, " and %u more", names->len - MAX_FAULTS_LISTED);
  g_autofree gchar *name = g_utf8_make_valid(folder, -1);
  GST_ELEMENT_WARNING(owner, STREAM, WRONG_TYPE,
                      ("The slides of \"%s\" leave out %s, whose format cannot be read. %s", name,
                       list->str, "Convert such pictures to PNG or JPEG."),
                      (NULL));
}

static Schedule *list_slides(const Show *show, GstElement *owner, GError **error) {
  if (!show->folder)
    return schedule_parse(show->slides, show->crossfade, show->loop, error);
  if (show->slides) {
    g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                        "Both slides and folder are set. Keep one of them.");
    return NULL;
  }
  g_autoptr(GPtrArray) unreadable = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GPtrArray) paths = folder_pictures(show->folder, unreadable, error);
  if (paths && unreadable->len > 0)
    warn_of_unreadable(owner, show->folder, unreadable);
  return paths ? schedule_evenly(paths, show->slide_frames, show->crossfade, show->loop) : NULL;
}

Schedule *show_schedule(const Show *show, GstElement *owner, guint64 max_pixels, GError **error) {
  g_autoptr(Schedule) schedule = list_slides(show, owner, error);
  return schedule && check_slides(schedule, max_pixels, error) ? g_steal_pointer(&schedule) : NULL;
}
