#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSoundFade, sound_fade, GST, SOUND_FADE, GstElement)
