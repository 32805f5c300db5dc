/* Makes the edges of a segment exact in sound. An edit list is played as a segment. */
#pragma once

#include <gst/gst.h>

/* Mends a parser or a decoder of sound that has just been plugged in. It leaves others alone. */
void segment_edges_mend(GstElement *element, GstElementFactory *factory);
