#include "launch.h"

#include "secrets.h"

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
