#pragma once

#include <gst/gst.h>

#define RADIO_TYPE_SRC (radio_src_get_type())
G_DECLARE_FINAL_TYPE(RadioSrc, radio_src, RADIO, SRC, GstBin)
