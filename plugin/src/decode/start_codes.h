#pragma once

#include <gst/gst.h>

/* Takes a packet of H.265 from a transport stream, and gives one that starts with its start code.
 * `carried` counts the zeros that were taken from the last packet, and starts at 0. */
GstBuffer *start_codes_align(GstBuffer *packet, gsize *carried);
