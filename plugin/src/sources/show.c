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

static Schedule *list_slides(const Show *show, GstElement *owner, GError **error) {
  if (!show->folder)
    return schedule_parse(show->slides, show->crossfade, show->loop, error);
  if (show->slides) {
    g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                        "Both slides and folder are set. Keep one of them.");
    return NULL;
  }
  g_autofree gchar *warning = NULL;
  g_autoptr(GPtrArray) paths = folder_pictures(show->folder, &warning, error);
  if (warning)
    GST_ELEMENT_WARNING(owner, STREAM, WRONG_TYPE, ("%s", warning), (NULL));
  return paths ? schedule_evenly(paths, show->slide_frames, show->crossfade, show->loop) : NULL;
}

Schedule *show_schedule(const Show *show, GstElement *owner, guint64 max_pixels, GError **error) {
  g_autoptr(Schedule) schedule = list_slides(show, owner, error);
  return schedule && check_slides(schedule, max_pixels, error) ? g_steal_pointer(&schedule) : NULL;
}
