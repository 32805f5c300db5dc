/* Lets a check judge subtitles before any element is started. */
#include "cues.h"

/* Sets `error` if the file has no cue to show. */
GST_PLUGIN_EXPORT void gstpipe_subtitles_check(const gchar *path, GError **error) {
  g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
  G_GNUC_UNUSED g_autoptr(GArray) cues = cues_load(path, warnings, error);
}
