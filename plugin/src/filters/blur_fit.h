#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstBlurFit, blur_fit, GST, BLUR_FIT, GstBaseTransform)
