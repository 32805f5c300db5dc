#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstStartTogether, start_together, GST, START_TOGETHER, GstElement)
