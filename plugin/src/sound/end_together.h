#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstEndTogether, end_together, GST, END_TOGETHER, GstElement)
