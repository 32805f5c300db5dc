#pragma once

#include <gst/gst.h>

GType serve_rtsp_sink_get_type(void);
GType serve_retry_sink_get_type(void);
GType serve_hls_sink_get_type(void);
GType serve_mp4_sink_get_type(void);

/* Flags of a property that is read when the element starts. A secret one cannot be read back,
 * which keeps it out of graphs and `gst-launch-1.0 -v`. */
#define SERVE_SECRET (G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
#define SERVE_SETTING (SERVE_SECRET | G_PARAM_READABLE)

static inline void serve_set_string(gchar **field, const GValue *value) {
  g_free(*field);
  *field = g_value_dup_string(value);
}

static inline void serve_post_error(gpointer element, const GError *error) {
  gst_element_message_full(element, GST_MESSAGE_ERROR, error->domain, error->code,
                           g_strdup(error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
}
