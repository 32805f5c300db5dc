/* Shared by the sinks_*_test.c files. */
#pragma once

#include "init.h"

#include <gio/gio.h>

#define PATIENCE (60 * GST_SECOND)

/* Live H.264 with a keyframe every 2 s. As noise it is about 3 MB/s. */
#define LIVE_VIDEO(pattern)                                                                        \
  "videotestsrc is-live=true pattern=" pattern " ! video/x-raw,format=I420,width=320,height=240"   \
  " ! x264enc tune=zerolatency speed-preset=ultrafast key-int-max=60 pass=quant quantizer=10"      \
  " ! queue ! h264parse"

G_GNUC_PRINTF(1, 2) static inline GstElement *parse(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree gchar *launch = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autoptr(GError) error = NULL;
  GstElement *pipeline = gst_parse_launch(launch, &error);
  g_assert_no_error(error);
  return gst_object_ref_sink(pipeline);
}

static inline void play(GstElement *pipeline) {
  g_assert_cmpint(gst_element_set_state(pipeline, GST_STATE_PLAYING), !=, GST_STATE_CHANGE_FAILURE);
}

static inline void discard(GstElement *pipeline) {
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
}

/* The next message of `type`. An error that was not asked for fails the test. */
static inline GstMessage *await_message(GstElement *pipeline, GstMessageType type) {
  GstMessage *message =
      gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), PATIENCE, type | GST_MESSAGE_ERROR);
  g_assert_nonnull(message);
  if (GST_MESSAGE_TYPE(message) != type)
    g_error("%s", gst_structure_to_string(gst_message_get_structure(message)));
  return message;
}

/* Starts a pipeline that must fail, and discards it. Returns the error's text. */
static inline gchar *failure_of(GstElement *pipeline) {
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstMessage) message = await_message(pipeline, GST_MESSAGE_ERROR);
  g_autoptr(GError) error = NULL;
  gst_message_parse_error(message, &error, NULL);
  discard(pipeline);
  return g_strdup(error->message);
}

#define assert_contains(text, part)                                                                \
  G_STMT_START {                                                                                   \
    if (!g_strrstr(text, part))                                                                    \
      g_error("%s: \"%s\" lacks \"%s\"", G_STRLOC, text, part);                                    \
  }                                                                                                \
  G_STMT_END

/* A TCP socket that listens on 127.0.0.1. A `port` of 0 is replaced by a free one. */
static inline GSocket *listen_on_loopback(gint *port) {
  GSocket *socket = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  g_autoptr(GSocketAddress) address = g_inet_socket_address_new_from_string("127.0.0.1", *port);
  g_assert_true(g_socket_bind(socket, address, TRUE, NULL) && g_socket_listen(socket, NULL));
  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(socket, NULL);
  *port = g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound));
  return socket;
}
