#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstKeyframeTimer, keyframe_timer, GST, KEYFRAME_TIMER, GstBaseTransform)
