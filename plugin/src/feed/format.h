/* What every part of feedswitch agrees on about its output. */
#pragma once

#include <gst/gst.h>

#define FEED_AUDIO_RATE 48000
#define FEED_AUDIO_FRAME_BYTES 4
#define FEED_AUDIO_CAPS                                                                            \
  "audio/x-raw, format=S16LE, layout=interleaved, rate=48000, channels=2, "                        \
  "channel-mask=(bitmask)0x3"

/* An output that falls further behind the clock than this skips ahead. */
#define FEED_MAX_BEHIND (2 * GST_SECOND)

/* The running time of a playing element, or 0 if it has no clock. */
static inline GstClockTimeDiff feed_running_time(GstElement *element) {
  g_autoptr(GstClock) clock = gst_element_get_clock(element);
  return clock ? GST_CLOCK_DIFF(gst_element_get_base_time(element), gst_clock_get_time(clock)) : 0;
}
