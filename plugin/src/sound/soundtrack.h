#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSoundtrack, soundtrack, GST, SOUNDTRACK, GstElement)
