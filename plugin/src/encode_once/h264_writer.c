#include "h264_writer.h"

#include "bits.h"

/* Skipped macroblocks have no residual, so the slice's quantizer only picks CABAC's first state.
 * With this one and cabac_init_idc 2, mb_skip_flag starts in state 44, expecting a skip. */
#define SLICE_QP 51
#define CABAC_INIT_IDC 2

/* rangeTabLPS (table 9-44) from state 44 to 62, where a run of expected symbols ends up. */
static const guint8 unexpected_range[][4] = {
    {14, 18, 21, 24}, {14, 17, 20, 23}, {13, 16, 19, 22}, {12, 15, 18, 21}, {12, 14, 17, 20},
    {11, 14, 16, 19}, {11, 13, 15, 18}, {10, 12, 15, 17}, {10, 12, 14, 16}, {9, 11, 13, 15},
    {9, 11, 12, 14},  {8, 10, 12, 14},  {8, 9, 11, 13},   {7, 9, 11, 12},   {7, 9, 10, 12},
    {7, 8, 10, 11},   {6, 8, 9, 11},    {6, 7, 9, 10},    {6, 7, 8, 9}};

/* Narrows the arithmetic coder's interval from the top. Its bottom stays at zero, so each doubling
 * puts out a zero. */
static guint narrow(BitWriter *bits, guint range, guint by) {
  for (range -= by; range < 256; range *= 2)
    bits_write(bits, 0, 1);
  return range;
}

GByteArray *h264_skipped_macroblocks(const H264Idr *idr) {
  BitWriter bits = {g_byte_array_new(), 0};
  if (!idr->pps.cabac)
    return bits.bytes;
  guint range = 510;
  for (guint i = 0; i < idr->sps.macroblocks; i++) {
    if (i > 0)
      range = narrow(&bits, range, 2); /* end_of_slice_flag = 0 */
    guint state = MIN(i, G_N_ELEMENTS(unexpected_range) - 1);
    range = narrow(&bits, range, unexpected_range[state][range >> 6 & 3]); /* mb_skip_flag = 1 */
  }
  /* end_of_slice_flag = 1 is the interval's top two values. The odd one ends in the stop bit. */
  bits_write(&bits, (range - 2) | 1, 9);
  return bits.bytes;
}

static void write_slice_header(BitWriter *bits, const H264Idr *idr, guint distance) {
  bits_write(bits, 2 << 5 | H264_SLICE, 8); /* a reference picture */
  bits_write_ue(bits, 0);                   /* first_mb_in_slice */
  bits_write_ue(bits, 5);                   /* slice_type: P throughout */
  bits_write_ue(bits, idr->pps_id);
  bits_write(bits, distance, idr->sps.frame_num_bits);
  bits_write(bits, idr->poc_lsb + 2 * distance, idr->sps.poc_lsb_bits);
  if (idr->sps.poc_lsb_bits && idr->pps.bottom_field_poc)
    bits_write_se(bits, 0); /* delta_pic_order_cnt_bottom */
  bits_write(bits, 1, 1);   /* num_ref_idx_active_override_flag */
  bits_write_ue(bits, 0);   /* num_ref_idx_l0_active_minus1 */
  bits_write(bits, 0, 1);   /* ref_pic_list_modification_flag_l0 */
  if (idr->pps.weighted_prediction) {
    guint channels = idr->sps.has_chroma ? 2 : 1;
    bits_write(bits, 3, channels); /* the weights' denominators are 1 */
    bits_write(bits, 0, channels); /* and there are no weights */
  }
  bits_write(bits, 0, 1); /* adaptive_ref_pic_marking_mode_flag */
  if (idr->pps.cabac)
    bits_write_ue(bits, CABAC_INIT_IDC);
  bits_write_se(bits, SLICE_QP - idr->pps.initial_qp);
  if (idr->pps.deblocking_control)
    bits_write_ue(bits, 1); /* no deblocking: it would change nothing, and take time */
}

GstBuffer *h264_skipped_picture(const H264Idr *idr, const GByteArray *macroblocks, guint distance) {
  g_autoptr(GByteArray) slice = g_byte_array_sized_new(16 + macroblocks->len);
  BitWriter bits = {slice, 0};
  write_slice_header(&bits, idr, distance);
  if (idr->pps.cabac) {
    bits_write(&bits, 0xff, bits.spare); /* cabac_alignment_one_bit */
    g_byte_array_append(slice, macroblocks->data, macroblocks->len);
  } else {
    bits_write_ue(&bits, idr->sps.macroblocks); /* mb_skip_run */
    bits_write(&bits, 1, 1);                    /* rbsp_stop_one_bit */
  }
  GByteArray *packet = g_byte_array_sized_new(16 + 2 * slice->len);
  if (idr->has_delimiter)
    nal_append(packet, idr->length_size, (const guint8[]){H264_AUD, 0x30}, 2);
  nal_append(packet, idr->length_size, slice->data, slice->len);
  return nal_packet(packet);
}

/* The new number's code is exactly a byte longer or shorter than the old one's, so whatever was
 * aligned after it stays aligned, and the rest of the slice need not be understood. */
static GByteArray *renumber_slice(const H264Stream *stream, const GByteArray *slice) {
  gsize start = h264_stream_find_idr_pic_id(stream, slice);
  BitReader from = {slice->data, slice->len, 0, FALSE};
  BitWriter to = {g_byte_array_sized_new(slice->len + 1), 0};
  bits_copy(&to, &from, start);
  guint code = bits_read_ue(&from) + 1;
  bits_write_ue(&to, (code < 16 ? code << 4 : code >> 4) - 1);
  bits_write(&to, bits_read(&from, to.spare), to.spare);
  gsize done = from.position / 8;
  return g_byte_array_append(to.bytes, slice->data + done, slice->len - done);
}

GstBuffer *h264_renumber_idr(const H264Stream *stream, GstBuffer *packet) {
  GstMapInfo map;
  if (!gst_buffer_map(packet, &map, GST_MAP_READ))
    return gst_buffer_ref(packet);
  GByteArray *bytes = g_byte_array_new();
  NalReader reader = {map.data, map.data + map.size, stream->length_size};
  for (Nal nal; nal_read(&reader, &nal);) {
    g_autoptr(GByteArray) unit = nal_unescape(&nal, nal.size);
    g_autoptr(GByteArray) renumbered =
        (nal.data[0] & 31) == H264_IDR ? renumber_slice(stream, unit) : g_byte_array_ref(unit);
    nal_append(bytes, stream->length_size, renumbered->data, renumbered->len);
  }
  gst_buffer_unmap(packet, &map);
  GstBuffer *result = nal_packet(bytes);
  gst_buffer_copy_into(result, packet, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  return result;
}
