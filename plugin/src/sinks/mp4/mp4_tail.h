#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstMp4Tail, mp4_tail, GST, MP4_TAIL, GstBaseTransform)
