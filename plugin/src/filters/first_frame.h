#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstFirstFrame, first_frame, GST, FIRST_FRAME, GstBaseTransform)
