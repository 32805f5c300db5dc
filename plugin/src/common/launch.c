#include "launch.h"

#include <string.h>

#include "secrets.h"

#define SEPARATOR " | "

GstElement *launch_parse_pipeline(const gchar *description, GError **error) {
  g_autoptr(GError) cause = NULL;
  GstElement *parsed =
      gst_parse_launch_full(description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &cause);
  if (!parsed) {
    g_autofree gchar *text = secrets_hide(description, cause ? cause->message : "it is empty");
    g_set_error_literal(error, GST_PARSE_ERROR, cause ? cause->code : GST_PARSE_ERROR_EMPTY, text);
    return NULL;
  }
  if (GST_IS_PIPELINE(parsed))
    return gst_object_ref_sink(parsed);
  GstElement *pipeline = gst_object_ref_sink(gst_pipeline_new(NULL));
  gst_bin_add(GST_BIN(pipeline), parsed);
  return pipeline;
}

gchar **launch_split(const gchar *parts) {
  GPtrArray *found = g_ptr_array_new();
  gboolean quoted = FALSE;
  const gchar *start = parts, *at = parts;
  for (; at && *at; at++) {
    if (at[0] == '\\' && at[1]) {
      at++;
    } else if (at[0] == '"') {
      quoted = !quoted;
    } else if (!quoted && at >= start && strncmp(at, SEPARATOR, strlen(SEPARATOR)) == 0) {
      g_ptr_array_add(found, g_strndup(start, at - start));
      start = at + strlen(SEPARATOR);
    }
  }
  if (at != parts)
    g_ptr_array_add(found, g_strdup(start));
  g_ptr_array_add(found, NULL);
  return (gchar **)g_ptr_array_free(found, FALSE);
}
