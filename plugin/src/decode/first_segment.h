#pragma once

#include <gst/gst.h>

/* matroskademux starts its segment at the first packet in the file. If another track starts
 * earlier, it sends a second segment, which shifts the frames that follow. So a file with several
 * tracks that starts close to 0 is made to start at 0. Call it before the demuxer has a pad. */
void first_segment_from_zero(GstElement *demuxer);

/* flvdemux starts its segment where the first frame is shown, and decoders drop the sound before
 * that. So a file with sound starts where that frame is decoded, if that is much earlier. */
void first_segment_from_decoding(GstElement *demuxer);
