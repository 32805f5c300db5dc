#include "h264_widening.h"

/* The old picture and the new one. Every level has room for two frames of its largest size. */
#define REFERENCES 2

enum { EXPLICIT_WEIGHTS = 1, IMPLICIT_WEIGHTS };

guint h264_widened_poc_bits(const H264Sps *sps) {
  return sps->poc_lsb_bits + (16 - sps->poc_lsb_bits) / 8 * 8;
}

static GByteArray *widen_sps(const GByteArray *unit, const H264Sps *sps) {
  BitReader from = {unit->data, unit->len, 0, FALSE};
  BitWriter to = {g_byte_array_new(), 0};
  bits_copy(&to, &from, sps->poc_type_at);
  bits_write_ue(&to, 0); /* pic_order_cnt_type */
  bits_write_ue(&to, h264_widened_poc_bits(sps) - 4);
  from.position = sps->references_at;
  guint references = bits_read_ue(&from);
  bits_write_ue(&to, MAX(references, REFERENCES));
  bits_copy(&to, &from, sps->reordered_at);
  guint reordered = bits_read_ue(&from), buffered = bits_read_ue(&from);
  bits_write_ue(&to, MAX(reordered, 1));
  bits_write_ue(&to, MAX(buffered, REFERENCES));
  bits_write(&to, 1, 1); /* rbsp_stop_one_bit */
  return to.bytes;
}

static void append_pps(GByteArray *record, guint id, guint sps_id, guint weights) {
  g_autoptr(GByteArray) unit = g_byte_array_new();
  BitWriter bits = {unit, 0};
  bits_write(&bits, 3 << 5 | H264_PPS, 8);
  bits_write_ue(&bits, id);
  bits_write_ue(&bits, sps_id);
  bits_write(&bits, 0, 2);       /* CAVLC, and no order count for fields */
  bits_write(&bits, 7, 3);       /* one slice group, and one reference in each list */
  bits_write(&bits, 0, 1);       /* weighted_pred_flag */
  bits_write(&bits, weights, 2); /* weighted_bipred_idc */
  bits_write(&bits, 7, 3);       /* the quantizers are the usual ones */
  bits_write(&bits, 1, 1);       /* deblocking_filter_control_present_flag */
  bits_write(&bits, 0, 2);       /* no constrained prediction, and no redundant pictures */
  bits_write(&bits, 1, 1);       /* rbsp_stop_one_bit */
  nal_append(record, 2, unit->data, unit->len);
}

/* CABAC rules out the profiles that have no B pictures. It also lets a header change its length. */
static gboolean allows_fades(const H264Sps *sps, const H264Pps *pps) {
  return sps->plain && sps->has_chroma && sps->reordered_at > 0 && !sps->timed &&
         (sps->in_order || sps->poc_lsb_bits > 0) && pps->known && pps->plain && pps->cabac &&
         !pps->bottom_field_poc;
}

/* The record must have one SPS and one PPS. What follows them is kept. */
static GstBuffer *widen_record(const H264Stream *stream, const guint8 *data, gsize size,
                               H264Sps *sps, guint *pps_id) {
  NalReader reader = {data + 6, data + size, 2};
  Nal sps_nal, pps_nal;
  if (size < 6 || (data[5] & 31) != 1 || !nal_read(&reader, &sps_nal) ||
      reader.next == reader.end || *reader.next++ != 1 || !nal_read(&reader, &pps_nal))
    return NULL;
  g_autoptr(GByteArray) sps_unit = nal_unescape(&sps_nal, sps_nal.size);
  g_autoptr(GByteArray) pps_unit = nal_unescape(&pps_nal, pps_nal.size);
  guint id = bits_read_ue(&(BitReader){pps_unit->data, pps_unit->len, 8, FALSE});
  if (id + 2 >= G_N_ELEMENTS(stream->pps) || !stream->pps[id].known)
    return NULL;
  const H264Pps *pps = &stream->pps[id];
  if (!allows_fades(&stream->sps[pps->sps_id], pps))
    return NULL;
  *sps = stream->sps[pps->sps_id];
  *pps_id = id + 1;

  GByteArray *record = g_byte_array_append(g_byte_array_new(), data, 6);
  g_autoptr(GByteArray) widened = widen_sps(sps_unit, sps);
  nal_append(record, 2, widened->data, widened->len);
  g_byte_array_append(record, &(guint8){3}, 1);
  nal_append(record, 2, pps_unit->data, pps_unit->len);
  append_pps(record, id + 1, pps->sps_id, IMPLICIT_WEIGHTS);
  append_pps(record, id + 2, pps->sps_id, EXPLICIT_WEIGHTS);
  return nal_packet(g_byte_array_append(record, reader.next, reader.end - reader.next));
}

GstBuffer *h264_widen_codec_data(const H264Stream *stream, GstBuffer *codec_data, H264Sps *sps,
                                 guint *pps_id) {
  GstMapInfo map;
  if (!gst_buffer_map(codec_data, &map, GST_MAP_READ))
    return NULL;
  GstBuffer *widened = widen_record(stream, map.data, map.size, sps, pps_id);
  gst_buffer_unmap(codec_data, &map);
  return widened;
}
