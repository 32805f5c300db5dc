#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstStillGate, still_gate, GST, STILL_GATE, GstElement)
