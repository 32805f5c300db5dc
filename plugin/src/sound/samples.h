/* Sound as interleaved floats, which is what the elements that change it work on. */
#pragma once

#include <gst/gst.h>

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define FLOATS "F32LE"
#else
#define FLOATS "F32BE"
#endif

#define FLOAT_CAPS                                                                                 \
  GST_STATIC_CAPS("audio/x-raw, format = " FLOATS ", layout = interleaved, rate = [ 1, max ], "    \
                  "channels = [ 1, 64 ]")

typedef struct {
  gint rate, channels;
} SampleFormat;

/* The format in a caps event. */
static inline SampleFormat samples_format(GstEvent *event) {
  GstCaps *caps;
  gst_event_parse_caps(event, &caps);
  SampleFormat format = {0};
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "rate", &format.rate);
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &format.channels);
  return format;
}

/* A sample is one float for each channel. */
static inline gsize samples_in(SampleFormat format, GstBuffer *buffer) {
  return gst_buffer_get_size(buffer) / (sizeof(gfloat) * format.channels);
}

/* The whole number of samples that is nearest to a time. */
static inline guint64 samples_at(SampleFormat format, GstClockTime time) {
  return gst_util_uint64_scale_round(time, format.rate, GST_SECOND);
}

static inline GstClockTime samples_time(SampleFormat format, guint64 count) {
  return gst_util_uint64_scale_round(count, GST_SECOND, format.rate);
}
