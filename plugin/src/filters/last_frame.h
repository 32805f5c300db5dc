#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstLastFrame, last_frame, GST, LAST_FRAME, GstElement)
