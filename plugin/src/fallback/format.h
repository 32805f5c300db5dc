/* What every part of feedswitch and radiosrc agrees on about their output. */
#pragma once

#include <gst/gst.h>

#define SWITCH_AUDIO_RATE 48000
#define SWITCH_AUDIO_FRAME_BYTES 4
#define SWITCH_AUDIO_CAPS                                                                          \
  "audio/x-raw, format=S16LE, layout=interleaved, rate=48000, channels=2, "                        \
  "channel-mask=(bitmask)0x3"
/* Audio goes out in this many buffers a second. */
#define SWITCH_AUDIO_TICKS 50

/* A radio goes out this long before its time, as the sound of a file does. A live still gives half
 * a second in one buffer, which soundtrack holds up until there is sound for all of it. */
#define RADIO_AHEAD (900 * GST_MSECOND)

/* An output that falls further behind the clock than this skips ahead. */
#define SWITCH_MAX_BEHIND (2 * GST_SECOND)
