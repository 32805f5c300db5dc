/* What every part of feedswitch agrees on about its output. */
#pragma once

#include <gst/gst.h>

#define SWITCH_AUDIO_RATE 48000
#define SWITCH_AUDIO_FRAME_BYTES 4
#define SWITCH_AUDIO_CAPS                                                                          \
  "audio/x-raw, format=S16LE, layout=interleaved, rate=48000, channels=2, "                        \
  "channel-mask=(bitmask)0x3"

/* An output that falls further behind the clock than this skips ahead. */
#define SWITCH_MAX_BEHIND (2 * GST_SECOND)
