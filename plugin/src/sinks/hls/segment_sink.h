/* The sink that splitmuxsink writes to: it hands each buffer to a function, and never fails. */
#pragma once

#include <gst/base/gstbasesink.h>

G_DECLARE_FINAL_TYPE(GstpipeSegmentSink, segment_sink, GSTPIPE, SEGMENT_SINK, GstBaseSink)

typedef void (*SegmentWriter)(gpointer user, const guint8 *data, gsize size);

GstElement *segment_sink_new(SegmentWriter write, gpointer user);
