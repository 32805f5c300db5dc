#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSampleTimer, sample_timer, GST, SAMPLE_TIMER, GstElement)
