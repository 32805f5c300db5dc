#pragma once

#include <gst/video/gstvideofilter.h>

G_DECLARE_FINAL_TYPE(GstImageOverlay, image_overlay, GST, IMAGE_OVERLAY, GstVideoFilter)
