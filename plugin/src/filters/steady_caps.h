#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstSteadyCaps, steady_caps, GST, STEADY_CAPS, GstBaseTransform)
