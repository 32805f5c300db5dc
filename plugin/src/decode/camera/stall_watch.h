#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstStallWatch, stall_watch, GST, STALL_WATCH, GstElement)
