/* AAC frames of silence, made without an encoder. */
#pragma once

#include <gst/gst.h>

/* The format used when there is no real audio to match: AAC-LC, 44.1 kHz, stereo. */
GstCaps *silence_caps(void);

/* One frame that fits raw AAC `caps`, with its duration set. NULL for a channel layout that is not
 * one of the seven standard ones. */
GstBuffer *silence_frame(const GstCaps *caps);
