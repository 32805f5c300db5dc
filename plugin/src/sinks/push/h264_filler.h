#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstH264Filler, h264_filler, GST, H264_FILLER, GstBaseTransform)
