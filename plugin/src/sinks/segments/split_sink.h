#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSplitRecordSink, split_sink, GST, SPLIT_SINK, GstBin)
