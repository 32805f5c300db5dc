#pragma once

#include <gst/gst.h>

/* AVI and ASF store only the times at which frames are decoded, and their demuxers and parsers pass
 * some of those off as the times at which they are shown. Beside B-frames, that holds the first
 * frame too long and repeats later times. A decoder that is told only the decoding times hands them
 * to its frames in order, which is right. */
void decoding_times_mend(GstElement *decoder);
