#pragma once

#include <gst/video/gstvideofilter.h>

G_DECLARE_FINAL_TYPE(GstpipeEvenPad, even_pad, GSTPIPE, EVEN_PAD, GstVideoFilter)
