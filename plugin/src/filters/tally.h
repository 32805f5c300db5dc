#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstTally, tally, GST, TALLY, GstElement)
