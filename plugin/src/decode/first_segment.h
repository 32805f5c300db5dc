/* Some demuxers start their segment at the first packet in the file, although another track may
 * start earlier. Call these before the demuxer has a pad. */
#pragma once

#include <gst/gst.h>

/* matroskademux then sends a second segment, which shifts the frames that follow. So a file with
 * several tracks that starts close to 0 is made to start at 0. */
void first_segment_from_zero(GstElement *demuxer);

/* tsdemux keeps to its segment, and decoders drop the sound before it. That becomes a warning, as
 * does sound that it gives with no times. */
void first_segment_watch_sound(GstElement *demuxer);
