#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstMp4Header, mp4_header, GST, MP4_HEADER, GstBaseTransform)
