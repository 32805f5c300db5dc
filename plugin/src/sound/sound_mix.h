#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSoundMix, sound_mix, GST, SOUND_MIX, GstElement)
