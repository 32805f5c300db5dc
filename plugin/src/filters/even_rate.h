#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstEvenRate, even_rate, GST, EVEN_RATE, GstBaseTransform)
