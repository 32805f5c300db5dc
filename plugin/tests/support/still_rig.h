/* What the tests of the still elements share: pipelines fed by hand, and taps on their pads. */
#pragma once

#include "init.h"

#include <gst/video/video.h>
#include <stdlib.h>

#define DEADLINE (60 * GST_SECOND)

/* Waits for a condition that another thread brings about. */
#define AWAIT(condition)                                                                           \
  for (gint64 until = g_get_monotonic_time() + DEADLINE / GST_USECOND; !(condition);               \
       g_usleep(1000))                                                                             \
  g_assert_cmpint(g_get_monotonic_time(), <, until)

static inline GstElement *G_GNUC_PRINTF(1, 2) pipeline_new(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *description = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_test_message("%s", description);
  g_autoptr(GError) error = NULL;
  GstElement *pipeline = gst_parse_launch(description, &error);
  g_assert_no_error(error);
  return pipeline;
}

static inline void pipeline_free(GstElement *pipeline) {
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
}

/* Waits for the end. Returns the error's text, or NULL after an end of stream. */
static inline char *pipeline_outcome(GstElement *pipeline) {
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  g_autoptr(GstMessage) message =
      gst_bus_timed_pop_filtered(bus, DEADLINE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_assert_nonnull(message);
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
    return NULL;
  g_autoptr(GError) error = NULL;
  gst_message_parse_error(message, &error, NULL);
  return g_strdup(error->message);
}

static inline void pipeline_finish(GstElement *pipeline) {
  g_autofree char *error = pipeline_outcome(pipeline);
  g_assert_cmpstr(error, ==, NULL);
}

/* Both are borrowed from the pipeline. */
static inline GstElement *element_of(GstElement *pipeline, const char *name) {
  GstElement *element = gst_bin_get_by_name(GST_BIN(pipeline), name);
  gst_object_unref(element);
  return element;
}

static inline GstPad *pad_of(GstElement *pipeline, const char *element, const char *name) {
  GstPad *pad = gst_element_get_static_pad(element_of(pipeline, element), name);
  gst_object_unref(pad);
  return pad;
}

typedef struct {
  GstClockTime pts, dts, duration;
  gsize size;
  gboolean keyframe;
} Seen;

/* What has crossed a pad. `count` and `end_ms` may be read at any time, `seen` once it is quiet. */
typedef struct {
  GArray *seen;
  gint count, end_ms;
} Tap;

#define SEEN(tap, index) (&g_array_index((tap)->seen, Seen, index))

static inline GstPadProbeReturn tap_probe(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                          gpointer data) {
  Tap *tap = data;
  GstBuffer *buffer = info->data;
  Seen seen = {buffer->pts, buffer->dts, buffer->duration, gst_buffer_get_size(buffer),
               !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT)};
  g_array_append_val(tap->seen, seen);
  g_atomic_int_set(&tap->end_ms, (buffer->pts + buffer->duration) / GST_MSECOND);
  g_atomic_int_inc(&tap->count);
  return GST_PAD_PROBE_OK;
}

static inline void tap_free(gpointer tap) {
  g_array_unref(((Tap *)tap)->seen);
  g_free(tap);
}

/* The pad owns the result. */
static inline Tap *tap_new(GstElement *pipeline, const char *element, const char *pad) {
  Tap *tap = g_new0(Tap, 1);
  tap->seen = g_array_new(FALSE, FALSE, sizeof(Seen));
  gst_pad_add_probe(pad_of(pipeline, element, pad), GST_PAD_PROBE_TYPE_BUFFER, tap_probe, tap,
                    tap_free);
  return tap;
}

#define WIDTH 96
#define HEIGHT 64
/* An appsrc named "in", for push_picture(). */
#define PICTURES                                                                                   \
  "appsrc name=in format=time max-bytes=0 "                                                        \
  "caps=video/x-raw,format=I420,width=96,height=64,framerate=30/1 "

static inline GstClockTime frame_time(guint64 frame) {
  return gst_util_uint64_scale(frame, GST_SECOND, 30);
}

/* A flat picture, in new memory, that stands for `count` frames from frame `first`. */
static inline GstBuffer *flat_picture(guint8 shade, guint first, guint count) {
  GstBuffer *buffer = gst_buffer_new_allocate(NULL, WIDTH * HEIGHT * 3 / 2, NULL);
  gst_buffer_memset(buffer, 0, shade, WIDTH * HEIGHT);
  gst_buffer_memset(buffer, WIDTH * HEIGHT, 128, WIDTH * HEIGHT / 2);
  GST_BUFFER_PTS(buffer) = frame_time(first);
  GST_BUFFER_DURATION(buffer) = frame_time(first + count) - frame_time(first);
  return buffer;
}

static inline void push_buffer(GstElement *pipeline, GstBuffer *buffer) {
  GstFlowReturn flow;
  g_signal_emit_by_name(element_of(pipeline, "in"), "push-buffer", buffer, &flow);
}

static inline void push_picture(GstElement *pipeline, guint8 shade, guint first, guint count) {
  g_autoptr(GstBuffer) buffer = flat_picture(shade, first, count);
  push_buffer(pipeline, buffer);
}

static inline void push_end(GstElement *pipeline) {
  GstFlowReturn flow;
  g_signal_emit_by_name(element_of(pipeline, "in"), "end-of-stream", &flow);
}
