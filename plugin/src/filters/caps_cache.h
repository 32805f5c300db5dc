#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstCapsCache, caps_cache, GST, CAPS_CACHE, GstElement)
