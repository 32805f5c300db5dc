/* Writes the H.264 that holds a picture still. */
#pragma once

#include "h264_headers.h"

/* The slice data of a picture whose macroblocks are all skipped. It is the same for every picture
 * after `idr`, so it is made once. */
GByteArray *h264_skipped_macroblocks(const H264Idr *idr);

/* The picture `distance` frames after `idr`: an exact copy of it, in a few dozen bytes. */
GstBuffer *h264_skipped_picture(const H264Idr *idr, const GByteArray *macroblocks, guint distance);

/* A copy of an IDR packet under another idr_pic_id, as two IDR pictures in a row must differ in it.
 * The packet must have passed h264_stream_read_idr(). */
GstBuffer *h264_renumber_idr(const H264Stream *stream, GstBuffer *packet);
