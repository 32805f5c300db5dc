#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstFrameTimes, frame_times, GST, FRAME_TIMES, GstElement)
