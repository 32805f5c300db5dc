/* The parameter sets of an H.264 stream that can hold written fades. See h264_line.h. */
#pragma once

#include "h264_headers.h"

/* The size of a slice's order count in the widened stream: whole bytes more than it was. */
guint h264_widened_poc_bits(const H264Sps *sps);

/* The widened form of the record that `stream` was configured from, or NULL if the stream does not
 * allow it. It gives the encoder's `sps`, and the `pps_id` for implicit weights. The next id is for
 * explicit ones. */
GstBuffer *h264_widen_codec_data(const H264Stream *stream, GstBuffer *codec_data, H264Sps *sps,
                                 guint *pps_id);
