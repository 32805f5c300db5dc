#include "h264_headers.h"

#include <string.h>

/* Longer than any header that is read here, scaling lists included. */
#define HEADER_LIMIT 2048
/* The largest picture of any level. */
#define MAX_MACROBLOCKS 139264

static BitReader after_nal_header(const GByteArray *unit) {
  return (BitReader){unit->data, unit->len, 8, FALSE};
}

static void skip_scaling_lists(BitReader *bits, guint lists) {
  for (guint list = 0; list < lists; list++) {
    if (!bits_read(bits, 1))
      continue;
    guint8 scale = 8;
    for (guint i = 0; i < (list < 6 ? 16u : 64u) && scale != 0; i++)
      scale += bits_read_se(bits);
  }
}

/* Reads from frame_mbs_only_flag's successor to the end of the VUI. */
static void read_usability(H264Sps *sps, BitReader bits) {
  bits_read(&bits, sps->frame_mbs_only ? 1 : 2); /* direct_8x8_inference_flag */
  for (int edges = bits_read(&bits, 1) ? 4 : 0; edges > 0; edges--)
    bits_read_ue(&bits); /* cropping */
  if (!bits_read(&bits, 1))
    return;
  if (bits_read(&bits, 1) && bits_read(&bits, 8) == 255)
    bits_read(&bits, 32); /* the shape of a pixel */
  if (bits_read(&bits, 1))
    bits_read(&bits, 1); /* overscan_appropriate_flag */
  if (bits_read(&bits, 1) && bits_read(&bits, 5) & 1)
    bits_read(&bits, 24); /* colours */
  for (int fields = bits_read(&bits, 1) ? 2 : 0; fields > 0; fields--)
    bits_read_ue(&bits); /* chroma siting */
  if (bits_read(&bits, 1))
    bits.position += 65; /* the rate */
  /* Two kinds of HRD parameters, and pic_struct_present_flag. */
  sps->timed = bits_read(&bits, 3) != 0;
  if (sps->timed || !bits_read(&bits, 1))
    return;
  bits_read(&bits, 1); /* motion_vectors_over_pic_boundaries_flag */
  for (int limits = 0; limits < 4; limits++)
    bits_read_ue(&bits);
  gsize start = bits.position;
  sps->reordered = bits_read_ue(&bits);
  bits_read_ue(&bits); /* max_dec_frame_buffering */
  sps->reordered_at = bits.failed ? 0 : start;
}

static void read_sps(H264Stream *stream, BitReader bits) {
  static const guint8 basic_profiles[] = {66, 77, 88}, high_profiles[] = {100, 110, 122, 244};
  H264Sps sps = {.has_chroma = TRUE};
  guint profile = bits_read(&bits, 8);
  bits_read(&bits, 16); /* constraints and level */
  guint id = bits_read_ue(&bits);
  gboolean high = memchr(high_profiles, profile, sizeof high_profiles) != NULL;
  if (high) {
    guint chroma_format = bits_read_ue(&bits);
    sps.has_chroma = chroma_format != 0;
    sps.separate_colour_planes = chroma_format == 3 && bits_read(&bits, 1);
    bits_read_ue(&bits); /* bit_depth_luma_minus8 */
    bits_read_ue(&bits); /* bit_depth_chroma_minus8 */
    bits_read(&bits, 1); /* qpprime_y_zero_transform_bypass_flag */
    if (bits_read(&bits, 1))
      skip_scaling_lists(&bits, chroma_format == 3 ? 12 : 8);
  }
  sps.frame_num_bits = bits_read_ue(&bits) + 4;
  sps.poc_type_at = bits.position;
  guint poc_type = bits_read_ue(&bits);
  if (poc_type == 0) {
    sps.poc_lsb_bits = bits_read_ue(&bits) + 4;
  } else if (poc_type == 1) {
    bits_read(&bits, 1); /* delta_pic_order_always_zero_flag */
    bits_read_se(&bits); /* offset_for_non_ref_pic */
    bits_read_se(&bits); /* offset_for_top_to_bottom_field */
    for (guint cycle = bits_read_ue(&bits); cycle > 0 && !bits.failed; cycle--)
      bits_read_se(&bits);
  }
  sps.references_at = bits.position;
  guint references = bits_read_ue(&bits);
  bits_read(&bits, 1); /* gaps_in_frame_num_value_allowed_flag */
  guint64 macroblocks = bits_read_ue(&bits) + 1;
  macroblocks *= bits_read_ue(&bits) + 1;
  sps.macroblocks = macroblocks;
  sps.frame_mbs_only = bits_read(&bits, 1);

  sps.known = !bits.failed && (high || memchr(basic_profiles, profile, sizeof basic_profiles)) &&
              sps.frame_num_bits <= 16 && sps.poc_lsb_bits <= 16;
  /* With as many references as frame numbers, two of them would share a number. */
  sps.plain = sps.known && sps.frame_mbs_only && !sps.separate_colour_planes && references > 0 &&
              references < 1u << sps.frame_num_bits && (poc_type == 0 || poc_type == 2) &&
              macroblocks <= MAX_MACROBLOCKS;
  read_usability(&sps, bits);
  sps.in_order = sps.plain && references == 1 &&
                 (poc_type == 2 || profile == 66 || (sps.reordered_at > 0 && sps.reordered == 0));
  if (id < G_N_ELEMENTS(stream->sps))
    stream->sps[id] = sps;
}

static void read_pps(H264Stream *stream, BitReader bits) {
  H264Pps pps = {0};
  guint id = bits_read_ue(&bits);
  pps.sps_id = bits_read_ue(&bits);
  pps.cabac = bits_read(&bits, 1);
  pps.bottom_field_poc = bits_read(&bits, 1);
  pps.known = !bits.failed && pps.sps_id < G_N_ELEMENTS(stream->sps);
  if (bits_read_ue(&bits) == 0) { /* num_slice_groups_minus1 */
    bits_read_ue(&bits);          /* num_ref_idx_l0_default_active_minus1 */
    bits_read_ue(&bits);          /* num_ref_idx_l1_default_active_minus1 */
    pps.weighted_prediction = bits_read(&bits, 1);
    bits_read(&bits, 2); /* weighted_bipred_idc */
    pps.initial_qp = 26 + bits_read_se(&bits);
    bits_read_se(&bits); /* pic_init_qs_minus26 */
    bits_read_se(&bits); /* chroma_qp_index_offset */
    pps.deblocking_control = bits_read(&bits, 1);
    bits_read(&bits, 1); /* constrained_intra_pred_flag */
    gboolean redundant_pictures = bits_read(&bits, 1);
    pps.plain = !redundant_pictures && !bits.failed && ABS(pps.initial_qp) <= 51;
  }
  if (id < G_N_ELEMENTS(stream->pps))
    stream->pps[id] = pps;
}

void h264_stream_read_parameter_set(H264Stream *stream, const Nal *nal) {
  guint type = nal->data[0] & 31;
  if (type != H264_SPS && type != H264_PPS)
    return;
  g_autoptr(GByteArray) unit = nal_unescape(nal, HEADER_LIMIT);
  (type == H264_SPS ? read_sps : read_pps)(stream, after_nal_header(unit));
}

/* Reads an AVCDecoderConfigurationRecord: five bytes, then two counted lists of parameter sets. */
static void read_codec_data(H264Stream *stream, const guint8 *data, gsize size) {
  if (size < 6)
    return;
  stream->length_size = (data[4] & 3) + 1;
  NalReader reader = {data + 5, data + size, 2};
  Nal nal;
  for (int list = 0; list < 2 && reader.next < reader.end; list++) {
    guint count = *reader.next++ & (list == 0 ? 31 : 255);
    for (; count > 0 && nal_read(&reader, &nal); count--)
      h264_stream_read_parameter_set(stream, &nal);
  }
}

gboolean h264_stream_configure(H264Stream *stream, const GstStructure *caps) {
  stream->length_size = 0;
  if (g_strcmp0(gst_structure_get_string(caps, "stream-format"), "byte-stream") == 0)
    return TRUE;
  g_autoptr(GstBuffer) codec_data = NULL;
  GstMapInfo map;
  if (!gst_structure_get(caps, "codec_data", GST_TYPE_BUFFER, &codec_data, NULL) ||
      !gst_buffer_map(codec_data, &map, GST_MAP_READ))
    return FALSE;
  read_codec_data(stream, map.data, map.size);
  gst_buffer_unmap(codec_data, &map);
  return stream->length_size == 4;
}

/* Reads a slice's header as far as its PPS's id. NULL unless that PPS and its SPS are known. */
static const H264Pps *read_slice_pps(const H264Stream *stream, BitReader *bits) {
  bits_read_ue(bits); /* first_mb_in_slice */
  bits_read_ue(bits); /* slice_type */
  guint id = bits_read_ue(bits);
  if (id >= G_N_ELEMENTS(stream->pps) || !stream->pps[id].known)
    return NULL;
  return stream->sps[stream->pps[id].sps_id].known ? &stream->pps[id] : NULL;
}

gboolean h264_stream_read_slice(const H264Stream *stream, const Nal *nal, H264Slice *slice) {
  guint type = nal->data[0] & 31;
  if (type != H264_SLICE && type != H264_IDR)
    return FALSE;
  g_autoptr(GByteArray) unit = nal_unescape(nal, 64);
  BitReader bits = after_nal_header(unit);
  const H264Pps *pps = read_slice_pps(stream, &bits);
  if (!pps || !stream->sps[pps->sps_id].plain)
    return FALSE;
  *slice = (H264Slice){.sps = &stream->sps[pps->sps_id],
                       .pps = pps,
                       .idr = type == H264_IDR,
                       .is_reference = nal->data[0] >> 5 != 0,
                       .frame_num_at = bits.position};
  slice->frame_num = bits_read(&bits, slice->sps->frame_num_bits);
  slice->idr_pic_id = slice->idr ? bits_read_ue(&bits) : 0;
  slice->poc_lsb = bits_read(&bits, slice->sps->poc_lsb_bits);
  slice->rest_at = bits.position;
  return !bits.failed;
}

/* Reads an IDR slice's header as far as idr_pic_id. */
static gboolean read_slice_start(const H264Stream *stream, BitReader *bits, H264Idr *idr) {
  const H264Pps *pps = read_slice_pps(stream, bits);
  if (!pps)
    return FALSE;
  idr->pps_id = pps - stream->pps;
  idr->pps = *pps;
  idr->sps = stream->sps[pps->sps_id];
  bits_read(bits, idr->sps.separate_colour_planes ? 2 : 0);
  bits_read(bits, idr->sps.frame_num_bits);
  gboolean field = !idr->sps.frame_mbs_only && bits_read(bits, 1);
  return !field && !bits->failed;
}

gsize h264_stream_find_idr_pic_id(const H264Stream *stream, const GByteArray *slice) {
  BitReader bits = after_nal_header(slice);
  return read_slice_start(stream, &bits, &(H264Idr){0}) ? bits.position : 0;
}

static gboolean read_idr_slice(const H264Stream *stream, const Nal *nal, H264Idr *idr) {
  g_autoptr(GByteArray) unit = nal_unescape(nal, 64);
  BitReader bits = after_nal_header(unit);
  if (!read_slice_start(stream, &bits, idr))
    return FALSE;
  idr->idr_pic_id = bits_read_ue(&bits);
  idr->poc_lsb = bits_read(&bits, idr->sps.poc_lsb_bits);
  if (idr->sps.poc_lsb_bits && idr->pps.bottom_field_poc)
    idr->continuable &= bits_read_se(&bits) == 0;
  bits_read(&bits, 1); /* no_output_of_prior_pics_flag */
  gboolean long_term_reference = bits_read(&bits, 1);
  idr->continuable &= idr->sps.plain && idr->pps.plain && !long_term_reference;
  return !bits.failed && idr->idr_pic_id <= G_MAXUINT16;
}

/* A stream with buffering period or picture timing messages owes one to every picture. */
static gboolean has_timing(const Nal *sei) {
  g_autoptr(GByteArray) unit = nal_unescape(sei, sei->size);
  for (gsize at = 1; at + 1 < unit->len;) {
    gsize type_and_size[2] = {0, 0};
    for (int i = 0; i < 2; i++)
      for (guint8 byte = 255; byte == 255 && at < unit->len; type_and_size[i] += byte)
        byte = unit->data[at++];
    if (type_and_size[0] <= 1)
      return TRUE;
    at += type_and_size[1];
  }
  return FALSE;
}

gboolean h264_stream_read_idr(H264Stream *stream, GstBuffer *packet, H264Idr *idr) {
  GstMapInfo map;
  if (!gst_buffer_map(packet, &map, GST_MAP_READ))
    return FALSE;
  *idr = (H264Idr){.length_size = stream->length_size, .continuable = TRUE};
  guint slices = 0, understood = 0;
  NalReader reader = {map.data, map.data + map.size, stream->length_size};
  for (Nal nal; nal_read(&reader, &nal);) {
    switch (nal.data[0] & 31) {
    case H264_SPS:
    case H264_PPS:
      h264_stream_read_parameter_set(stream, &nal);
      break;
    case H264_IDR:
      understood += read_idr_slice(stream, &nal, idr);
      slices++;
      break;
    case H264_SEI:
      idr->continuable &= !has_timing(&nal);
      break;
    case H264_AUD:
      idr->has_delimiter = TRUE;
      break;
    case H264_FILLER:
      break;
    default:
      idr->continuable = FALSE;
    }
  }
  gst_buffer_unmap(packet, &map);
  return slices > 0 && understood == slices;
}
