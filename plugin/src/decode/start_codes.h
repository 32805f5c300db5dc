/* Keeps each H.265 frame of a transport stream at its own time. */
#pragma once

#include <gst/gst.h>

/* Has the H.265 packets of a tsdemux begin where h265parse takes their frames to begin. */
void start_codes_align(GstElement *demuxer);
