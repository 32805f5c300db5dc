#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstPlainVideo, plain_video, GST, PLAIN_VIDEO, GstBaseTransform)
