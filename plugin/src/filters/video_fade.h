#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstVideoFade, video_fade, GST, VIDEO_FADE, GstElement)
