#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstHlsWindowSink, hls_sink, GST, HLS_SINK, GstBin)
