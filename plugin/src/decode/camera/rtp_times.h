/* Mends the times that RTSP's elements give. */
#pragma once

#include <gst/gst.h>

/* For each element that a decoder plugs in. */
void rtp_times_mend(GstElement *element);

/* Following a sender's clock, as for MPEG-TS too, may give two frames of a burst one time, which
 * fails a muxer. This has each decoded frame at `pad` come later than the last. */
void rtp_times_keep_rising(GstPad *pad);
