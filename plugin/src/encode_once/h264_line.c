#include "h264_line.h"

#include "h264_widening.h"

/* Implicit weights follow distances in order counts, two to a frame, which are clipped to 127. */
#define LONGEST_IMPLICIT_FADE 62
/* Explicit weights are halved as well, so a pair adds up to 128. */
#define WEIGHT_BITS 6
#define BOTH_WEIGHTS (2 << WEIGHT_BITS)

GstCaps *h264_line_configure(H264Line *line, GstCaps *caps, gboolean fades) {
  const GstStructure *structure = gst_caps_get_structure(caps, 0);
  line->widened = FALSE;
  if (!gst_structure_has_name(structure, "video/x-h264") ||
      g_strcmp0(gst_structure_get_string(structure, "alignment"), "au") != 0 ||
      !h264_stream_configure(&line->stream, structure))
    return NULL;
  g_autoptr(GstBuffer) codec_data = NULL, widened = NULL;
  if (fades && line->stream.length_size > 0 &&
      gst_structure_get(structure, "codec_data", GST_TYPE_BUFFER, &codec_data, NULL))
    widened = h264_widen_codec_data(&line->stream, codec_data, &line->sps, &line->pps_id);
  if (!widened)
    return gst_caps_ref(caps);
  line->widened = TRUE;
  GstCaps *result = gst_caps_copy(caps);
  gst_caps_set_simple(result, "codec_data", GST_TYPE_BUFFER, widened, NULL);
  return result;
}

/* An order count must be within half of its range from the last reference picture's. */
guint h264_line_longest_fade(const H264Line *line) {
  return line->widened ? (1u << h264_widened_poc_bits(&line->sps)) / 4 - 2 : 0;
}

gboolean h264_line_adds_delay(const H264Line *line) {
  return line->widened && line->sps.reordered == 0;
}

typedef struct {
  guint frame_num;
  guint32 poc;
  gboolean idr;
} Numbers;

/* Gives the next picture its numbers, by its first slice. */
static Numbers number(H264Line *line, const H264Slice *slice, guint fade) {
  if (slice->idr)
    line->reference = 0;
  guint32 range = 1u << slice->sps->poc_lsb_bits;
  guint32 ahead = (slice->poc_lsb - line->reference) % range;
  guint32 own = line->reference + ahead - (ahead > range / 2 ? range : 0);

  Numbers numbers = {.idr = slice->idr && fade == 0};
  if (numbers.idr)
    line->frame_num = line->last_poc = line->offset = 0;
  else if (fade > 0 || slice->sps->in_order)
    line->offset = line->last_poc + 2 * (fade + 1) - own;
  numbers.frame_num = line->frame_num;
  numbers.poc = own + line->offset;
  if ((gint32)(numbers.poc - line->last_poc) > 0)
    line->last_poc = numbers.poc;
  if (slice->is_reference) {
    line->frame_num++;
    line->reference = own;
  }
  return numbers;
}

static gboolean must_change(const H264Line *line, const H264Slice *slice, Numbers numbers) {
  return line->widened ||
         (slice->sps->in_order &&
          (slice->frame_num != numbers.frame_num % (1u << slice->sps->frame_num_bits) ||
           slice->poc_lsb != numbers.poc % (1u << slice->sps->poc_lsb_bits)));
}

/* Ends the header of an IDR slice as that of an ordinary I slice. CABAC starts on a whole byte. */
static void end_ordinary_header(BitWriter *to, BitReader *from, const H264Slice *slice) {
  bits_read(from, 2);   /* no_output_of_prior_pics_flag, long_term_reference_flag */
  bits_write(to, 0, 1); /* adaptive_ref_pic_marking_mode_flag */
  bits_write_se(to, bits_read_se(from)); /* slice_qp_delta */
  if (slice->pps->deblocking_control) {
    guint disabled = bits_read_ue(from);
    bits_write_ue(to, disabled);
    for (int offsets = disabled == 1 ? 0 : 2; offsets > 0; offsets--)
      bits_write_se(to, bits_read_se(from));
  }
  bits_write(to, 0xff, to->spare); /* cabac_alignment_one_bit */
  bits_read(from, -from->position % 8);
}

/* An order count grows by whole bytes, so what follows it stays aligned, and is only copied. */
static GByteArray *renumber(const H264Line *line, const GByteArray *unit, const H264Slice *slice,
                            Numbers numbers) {
  BitReader from = {unit->data, unit->len, 0, FALSE};
  BitWriter to = {g_byte_array_sized_new(unit->len + 4), 0};
  bits_write(&to, bits_read(&from, 3), 3);
  bits_read(&from, 5);
  bits_write(&to, numbers.idr ? H264_IDR : H264_SLICE, 5);
  bits_copy(&to, &from, slice->frame_num_at);
  bits_write(&to, numbers.frame_num, slice->sps->frame_num_bits);
  if (numbers.idr)
    bits_write_ue(&to, slice->idr_pic_id);
  bits_write(&to, numbers.poc,
             line->widened ? h264_widened_poc_bits(slice->sps) : slice->sps->poc_lsb_bits);
  from.position = slice->rest_at;
  if (slice->idr && !numbers.idr)
    end_ordinary_header(&to, &from, slice);
  bits_write(&to, bits_read(&from, to.spare), to.spare);
  gsize done = MIN(from.position / 8, unit->len);
  return g_byte_array_append(to.bytes, unit->data + done, unit->len - done);
}

/* The encoder's parameter sets are left out of a widened stream, whose own are in its caps. */
static GByteArray *renumber_all(const H264Line *line, NalReader reader, Numbers numbers) {
  GByteArray *packet = g_byte_array_new();
  for (Nal nal; nal_read(&reader, &nal);) {
    guint type = nal.data[0] & 31;
    if (line->widened && (type == H264_SPS || type == H264_PPS))
      continue;
    g_autoptr(GByteArray) unit = nal_unescape(&nal, nal.size);
    H264Slice slice;
    g_autoptr(GByteArray) changed = h264_stream_read_slice(&line->stream, &nal, &slice)
                                        ? renumber(line, unit, &slice, numbers)
                                        : g_byte_array_ref(unit);
    nal_append(packet, reader.length_size, changed->data, changed->len);
  }
  return packet;
}

GstBuffer *h264_line_pass(H264Line *line, GstBuffer *packet, guint fade) {
  GstMapInfo map;
  if (!gst_buffer_map(packet, &map, GST_MAP_READ))
    return packet;
  const NalReader units = {map.data, map.data + map.size, line->stream.length_size};
  NalReader reader = units;
  H264Slice slice;
  gboolean found = FALSE;
  for (Nal nal; !found && nal_read(&reader, &nal);) {
    h264_stream_read_parameter_set(&line->stream, &nal);
    found = h264_stream_read_slice(&line->stream, &nal, &slice);
  }
  Numbers numbers = found ? number(line, &slice, fade) : (Numbers){0};
  GByteArray *bytes =
      found && must_change(line, &slice, numbers) ? renumber_all(line, units, numbers) : NULL;
  gst_buffer_unmap(packet, &map);
  if (!bytes)
    return packet;
  GstBuffer *result = nal_packet(bytes);
  gst_buffer_copy_into(result, packet, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  if (!numbers.idr)
    GST_BUFFER_FLAG_SET(result, GST_BUFFER_FLAG_DELTA_UNIT);
  gst_buffer_unref(packet);
  return result;
}

static void write_weight(BitWriter *bits, gint weight) {
  for (int component = 0; component < 3; component++) {
    if (component < 2)
      bits_write(bits, 1, 1); /* luma_weight_flag, chroma_weight_flag */
    bits_write_se(bits, weight);
    bits_write_se(bits, 0); /* offset */
  }
}

GstBuffer *h264_line_fade(const H264Line *line, guint index, guint count) {
  gboolean explicit = count > LONGEST_IMPLICIT_FADE;
  g_autoptr(GByteArray) slice = g_byte_array_new();
  BitWriter bits = {slice, 0};
  bits_write(&bits, H264_SLICE, 8); /* no reference picture */
  bits_write_ue(&bits, 0);          /* first_mb_in_slice */
  bits_write_ue(&bits, 6);          /* slice_type: B throughout */
  bits_write_ue(&bits, line->pps_id + explicit);
  bits_write(&bits, line->frame_num, line->sps.frame_num_bits);
  bits_write(&bits, line->last_poc - 2 * (count - index), h264_widened_poc_bits(&line->sps));
  bits_write(&bits, 1, 1); /* direct_spatial_mv_pred_flag: both lists, and no motion */
  bits_write(&bits, 0, 3); /* the lists keep their length and their order */
  if (explicit) {
    gint weight = (BOTH_WEIGHTS * (index + 1) + (count + 1) / 2) / (count + 1);
    weight = CLAMP(weight, 1, BOTH_WEIGHTS - 1);
    bits_write_ue(&bits, WEIGHT_BITS); /* luma_log2_weight_denom */
    bits_write_ue(&bits, WEIGHT_BITS); /* chroma_log2_weight_denom */
    write_weight(&bits, BOTH_WEIGHTS - weight);
    write_weight(&bits, weight);
  }
  bits_write_se(&bits, 0);                     /* slice_qp_delta */
  bits_write_ue(&bits, 1);                     /* no deblocking */
  bits_write_ue(&bits, line->sps.macroblocks); /* mb_skip_run */
  bits_write(&bits, 1, 1);                     /* rbsp_stop_one_bit */

  GByteArray *bytes = g_byte_array_new();
  nal_append(bytes, line->stream.length_size, slice->data, slice->len);
  GstBuffer *packet = nal_packet(bytes);
  GST_BUFFER_FLAG_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT);
  return packet;
}
