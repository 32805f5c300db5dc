/* Reads as much of an H.264 stream's headers as it takes to continue the stream after an IDR
 * picture, and to number its pictures anew. Names follow ITU-T H.264, section 7.3. */
#pragma once

#include "bits.h"
#include "nal.h"

#include <gst/gst.h>

enum { H264_SLICE = 1, H264_IDR = 5, H264_SEI, H264_SPS, H264_PPS, H264_AUD, H264_FILLER = 12 };

typedef struct {
  gboolean known;
  gboolean plain; /* progressive, with room for a reference, and picture order type 0 or 2 */
  gboolean has_chroma, separate_colour_planes, frame_mbs_only;
  guint frame_num_bits;
  guint poc_lsb_bits; /* 0 where slices carry no picture order count */
  guint macroblocks;
  guint reordered;   /* max_num_reorder_frames, if `reordered_at` is set */
  gboolean in_order; /* plain, and each picture refers only to the one that is shown before it */
  gboolean timed;    /* its pictures have timing messages */
  /* The bits at which these fields start in the unescaped unit. The last is 0 if it is absent. */
  gsize poc_type_at, references_at, reordered_at;
} H264Sps;

typedef struct {
  gboolean known;
  gboolean plain; /* one slice group and no redundant pictures */
  gboolean cabac, bottom_field_poc, weighted_prediction, deblocking_control;
  guint sps_id;
  int initial_qp;
} H264Pps;

typedef struct {
  guint length_size; /* see nal.h */
  H264Sps sps[32];
  H264Pps pps[256];
} H264Stream;

typedef struct {
  H264Sps sps;
  H264Pps pps;
  guint length_size, pps_id, idr_pic_id, poc_lsb;
  gboolean has_delimiter;
  gboolean continuable; /* h264_skipped_picture() can follow it */
} H264Idr;

/* The start of the header of a slice of a progressive frame. */
typedef struct {
  const H264Sps *sps;
  const H264Pps *pps;
  gboolean idr, is_reference;
  guint frame_num, idr_pic_id, poc_lsb;
  gsize frame_num_at, rest_at; /* bits of the unescaped unit; the rest follows the order count */
} H264Slice;

/* Takes the framing and the parameter sets from caps. FALSE if the framing is not understood. */
gboolean h264_stream_configure(H264Stream *stream, const GstStructure *caps);

/* Notes a packet's parameter sets, and describes its picture. FALSE unless that is an IDR. */
gboolean h264_stream_read_idr(H264Stream *stream, GstBuffer *packet, H264Idr *idr);

/* Finds the bit at which idr_pic_id starts in an unescaped IDR slice. 0 if it cannot. */
gsize h264_stream_find_idr_pic_id(const H264Stream *stream, const GByteArray *slice);

/* Notes the unit if it is a parameter set. */
void h264_stream_read_parameter_set(H264Stream *stream, const Nal *nal);

/* FALSE unless the unit is a slice whose SPS is plain. */
gboolean h264_stream_read_slice(const H264Stream *stream, const Nal *nal, H264Slice *slice);
