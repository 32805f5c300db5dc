#pragma once

#include <gst/gst.h>

/* If `element` is the parser of H.264 or H.265, has it keep the duration that the demuxer gave each
 * packet. It would put its own guess there, and a muxer ends a copy by the last packet's. */
void packet_lengths_keep(GstElement *element);
