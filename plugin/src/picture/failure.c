#include "failure.h"

gboolean fail_truncated(GError **error, const gchar *format_name) {
  g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
              "the %s file is truncated. Copy or download it again.", format_name);
  return FALSE;
}

gboolean fail_corrupt(GError **error, const gchar *format_name, const gchar *detail) {
  g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
              "the %s file is corrupt (%s). Export it again from its source.", format_name, detail);
  return FALSE;
}

gboolean fail_out_of_memory(GError **error) {
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
                      "there is not enough memory. Use a smaller image or frame size.");
  return FALSE;
}

gboolean fail_cancelled(GError **error) {
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
                      "loading was cancelled.");
  return FALSE;
}

void failure_name_file(GError **error, const gchar *path) {
  g_autofree gchar *name = g_utf8_make_valid(path, -1);
  g_prefix_error(error, "Cannot load the image \"%s\": ", name);
}
