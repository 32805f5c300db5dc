#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSoundFileMux, sound_file_mux, GST, SOUND_FILE_MUX, GstElement)
