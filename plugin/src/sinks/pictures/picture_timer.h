#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstPictureTimer, picture_timer, GST, PICTURE_TIMER, GstBaseTransform)
