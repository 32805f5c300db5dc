/* Numbers the pictures of the H.264 stream that leaves, which are the encoder's and written ones in
 * any mixture, and writes the frames of fades among them.
 *
 * A fade needs the picture that it leads to before its own frames, so that picture is decoded
 * early, as an ordinary reference. Each frame of the fade is then a B picture with every macroblock
 * skipped, which a decoder makes by weighing the two. For that the stream is "widened": its SPS
 * gets long order counts, two references and room to reorder, and two PPS are added. */
#pragma once

#include "h264_headers.h"

typedef struct {
  H264Stream stream; /* as the encoder describes it */
  gboolean widened;
  H264Sps sps;  /* the encoder's, of a widened stream */
  guint pps_id; /* the first of the added two */

  guint frame_num;   /* of the next picture */
  guint32 last_poc;  /* the highest so far */
  guint32 reference; /* the encoder's order count of its last reference picture */
  guint32 offset;    /* from the encoder's order counts to ours */
} H264Line;

/* Takes the encoder's caps, and gives those to send on: widened ones if `fades` are wanted and the
 * stream allows them. NULL if it is no H.264 that can be numbered. */
GstCaps *h264_line_configure(H264Line *line, GstCaps *caps, gboolean fades);

/* The most frames that one fade can have, or 0. */
guint h264_line_longest_fade(const H264Line *line);

/* Whether widening has brought reordering to a stream that had none, so that it must be decoded a
 * frame earlier. */
gboolean h264_line_adds_delay(const H264Line *line);

/* Takes the next packet, and returns it or its replacement. If a `fade` of some frames leads to its
 * picture, that is no keyframe any more, and h264_line_fade() gives the packets that follow it. */
GstBuffer *h264_line_pass(H264Line *line, GstBuffer *packet, guint fade);

/* Frame `index` of the `count` that are shown before the last packet, without timestamps. */
GstBuffer *h264_line_fade(const H264Line *line, guint index, guint count);
