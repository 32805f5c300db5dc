#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstH264Keys, h264_keys, GST, H264_KEYS, GstBaseTransform)
