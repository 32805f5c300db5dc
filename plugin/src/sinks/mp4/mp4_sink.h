#pragma once

#include <gst/base/gstbasesink.h>

G_DECLARE_FINAL_TYPE(GstMp4RecordSink, mp4_sink, GST, MP4_SINK, GstBaseSink)
