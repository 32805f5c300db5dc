#pragma once

#include <gst/video/gstvideofilter.h>

G_DECLARE_FINAL_TYPE(GstEvenPad, even_pad, GST, EVEN_PAD, GstVideoFilter)
