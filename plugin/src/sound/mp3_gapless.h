#pragma once

#include <gst/gst.h>

/* Has the decoder behind an mpegaudioparse leave out what LAME's header says that the encoder
 * added, in each of several files that are joined too. Frames that are not decoded stay whole. */
void mp3_gapless_mend(GstElement *parser);
