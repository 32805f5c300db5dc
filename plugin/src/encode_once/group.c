#include "group.h"

#include "h264_writer.h"

typedef enum { CODEC_UNKNOWN, CODEC_H264, CODEC_H265, CODEC_VP9, CODEC_UNTIMED } Codec;

enum { H265_BLA_W_LP = 16, H265_IDR_W_RADL = 19, H265_IDR_N_LP, H265_CRA };

struct Group {
  Codec codec;
  guint h265_length_size;
  H264Stream h264;
  gint last_idr_pic_id;   /* of the last packet that left, or -1 if that was no IDR */
  gboolean takes_patches; /* as the last IDR says */

  GPtrArray *packets;
  gboolean complete, is_patch;
  guint position; /* of the next packet in the group */
  /* At most one of these two is set: the frames after the keyframe are written from it. */
  GByteArray *h264_macroblocks;
  GstBuffer *vp9_repeat;
  H264Idr idr; /* the last that was recorded or that left */
};

Group *group_new(void) {
  Group *group = g_new0(Group, 1);
  group->packets = g_ptr_array_new_with_free_func((GDestroyNotify)gst_mini_object_unref);
  group->last_idr_pic_id = -1;
  return group;
}

void group_free(Group *group) {
  group_clear(group);
  g_ptr_array_unref(group->packets);
  g_free(group);
}

void group_clear(Group *group) {
  g_ptr_array_set_size(group->packets, 0);
  g_clear_pointer(&group->h264_macroblocks, g_byte_array_unref);
  gst_buffer_replace(&group->vp9_repeat, NULL);
  group->complete = group->is_patch = FALSE;
}

static gboolean field_is(const GstStructure *caps, const char *field, const char *value) {
  return g_strcmp0(gst_structure_get_string(caps, field), value) == 0;
}

static gboolean configure_h265(Group *group, const GstStructure *caps) {
  group->h265_length_size = 0;
  if (field_is(caps, "stream-format", "byte-stream"))
    return TRUE;
  g_autoptr(GstBuffer) codec_data = NULL;
  guint8 byte;
  if (!gst_structure_get(caps, "codec_data", GST_TYPE_BUFFER, &codec_data, NULL) ||
      gst_buffer_extract(codec_data, 21, &byte, 1) != 1)
    return FALSE;
  group->h265_length_size = (byte & 3) + 1;
  return TRUE;
}

gboolean group_set_caps(Group *group, const GstCaps *caps) {
  const GstStructure *s = gst_caps_get_structure(caps, 0);
  gboolean whole_frames = field_is(s, "alignment", "au");
  if (gst_structure_has_name(s, "video/x-h264") && whole_frames &&
      h264_stream_configure(&group->h264, s))
    group->codec = CODEC_H264;
  else if (gst_structure_has_name(s, "video/x-h265") && whole_frames && configure_h265(group, s))
    group->codec = CODEC_H265;
  else if (gst_structure_has_name(s, "video/x-vp9"))
    group->codec = CODEC_VP9;
  else if (gst_structure_has_name(s, "video/x-vp8") || gst_structure_has_name(s, "image/jpeg"))
    group->codec = CODEC_UNTIMED;
  else
    group->codec = CODEC_UNKNOWN;
  return group->codec != CODEC_UNKNOWN;
}

static gboolean is_keyframe(GstBuffer *packet) {
  return !GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT);
}

/* Whether an H.264 or H.265 packet has a NAL unit whose type is from `first` to `last`. */
static gboolean has_unit(const Group *group, GstBuffer *packet, guint first, guint last) {
  GstMapInfo map;
  if (!gst_buffer_map(packet, &map, GST_MAP_READ))
    return FALSE;
  gboolean found = FALSE, h264 = group->codec == CODEC_H264;
  NalReader reader = {map.data, map.data + map.size,
                      h264 ? group->h264.length_size : group->h265_length_size};
  for (Nal nal; !found && nal_read(&reader, &nal);) {
    guint type = h264 ? nal.data[0] & 31 : nal.data[0] >> 1;
    found = type >= first && type <= last;
  }
  gst_buffer_unmap(packet, &map);
  return found;
}

/* A BLA picture is a CRA picture at which the count of pictures starts again. It is H.265's own
 * means of joining streams, and only the type of its NAL units differs. */
static gboolean mark_broken_link(const Group *group, GstBuffer **packet) {
  GstMapInfo map;
  *packet = gst_buffer_make_writable(*packet);
  if (!gst_buffer_map(*packet, &map, GST_MAP_READWRITE))
    return FALSE;
  NalReader reader = {map.data, map.data + map.size, group->h265_length_size};
  for (Nal nal; nal_read(&reader, &nal);)
    if (nal.data[0] >> 1 == H265_CRA)
      map.data[nal.data - map.data] = H265_BLA_W_LP << 1 | (nal.data[0] & 1);
  gst_buffer_unmap(*packet, &map);
  return TRUE;
}

gboolean group_resume_at(const Group *group, GstBuffer **packet) {
  if (!is_keyframe(*packet))
    return FALSE;
  if (group->codec == CODEC_H264)
    return has_unit(group, *packet, H264_IDR, H264_IDR);
  return group->codec != CODEC_H265 || has_unit(group, *packet, H265_BLA_W_LP, H265_IDR_N_LP) ||
         (has_unit(group, *packet, H265_CRA, H265_CRA) && mark_broken_link(group, packet));
}

/* A frame header that says show_existing_frame, of slot 0: a keyframe fills every slot. NULL unless
 * the packet is a lone keyframe that is shown, in a profile with no extra bit in the header. */
static GstBuffer *vp9_repeat_of(GstBuffer *keyframe) {
  enum { SHOW_EXISTING = 0x08, SHOWN_KEYFRAME = 0x02, PROFILE_3 = 0xb0 };
  guint8 first, last;
  if (gst_buffer_extract(keyframe, 0, &first, 1) != 1 ||
      gst_buffer_extract(keyframe, gst_buffer_get_size(keyframe) - 1, &last, 1) != 1)
    return NULL;
  gboolean superframe = (last & 0xe0) == 0xc0;
  if (superframe || (first & 0xf0) == PROFILE_3 || (first & 0x0e) != SHOWN_KEYFRAME)
    return NULL;
  GstBuffer *repeat = gst_buffer_new_allocate(NULL, 1, NULL);
  gst_buffer_memset(repeat, 0, (first & 0xf0) | SHOW_EXISTING, 1);
  return repeat;
}

/* Whether a group can start with this packet. Prepares to write the rest, where it can. */
static gboolean begin(Group *group, GstBuffer *packet) {
  H264Idr idr;
  if (!is_keyframe(packet))
    return FALSE;
  switch (group->codec) {
  case CODEC_H264:
    if (!h264_stream_read_idr(&group->h264, packet, &idr))
      return FALSE;
    group->idr = idr;
    if (group->idr.continuable)
      group->h264_macroblocks = h264_skipped_macroblocks(&group->idr);
    return TRUE;
  case CODEC_H265:
    /* Its other keyframes go on counting pictures from the ones before, so they cannot repeat. */
    return has_unit(group, packet, H265_IDR_W_RADL, H265_IDR_N_LP);
  case CODEC_VP9:
    group->vp9_repeat = vp9_repeat_of(packet);
    return TRUE;
  default:
    return group->codec == CODEC_UNTIMED;
  }
}

/* A copy that holds on to no memory of the encoder's, which may have only a few buffers. */
static GstBuffer *detach(GstBuffer *packet) {
  gsize size = gst_buffer_get_size(packet);
  gpointer data = g_malloc(size + 1);
  gst_buffer_extract(packet, 0, data, size);
  GstBuffer *copy = gst_buffer_new_wrapped_full(0, data, size + 1, 0, size, data, g_free);
  GST_BUFFER_FLAG_SET(copy, GST_BUFFER_FLAGS(packet) & GST_BUFFER_FLAG_DELTA_UNIT);
  return copy;
}

gboolean group_takes_patches(const Group *group) {
  return group->codec == CODEC_H264 && group->takes_patches;
}

/* Skipped pictures copy the last reference picture, so the patch must be one. */
static gboolean begin_with_patch(Group *group, GstBuffer *packet) {
  GstMapInfo map;
  if (!gst_buffer_map(packet, &map, GST_MAP_READ))
    return FALSE;
  NalReader reader = {map.data, map.data + map.size, group->h264.length_size};
  H264Slice slice;
  for (Nal nal; !group->is_patch && nal_read(&reader, &nal);)
    group->is_patch = h264_stream_read_slice(&group->h264, &nal, &slice) && slice.is_reference;
  gst_buffer_unmap(packet, &map);
  if (group->is_patch)
    group->h264_macroblocks = h264_skipped_macroblocks(&group->idr);
  return group->is_patch;
}

gboolean group_is_patch(const Group *group) {
  return group->is_patch;
}

void group_record(Group *group, GstBuffer *packet, guint length, gboolean may_be_patch) {
  if (group->packets->len == 0 && !begin(group, packet) &&
      !(may_be_patch && begin_with_patch(group, packet)))
    return;
  g_ptr_array_add(group->packets, detach(packet));
  group->position = group->packets->len;
  group->complete = group->h264_macroblocks || group->vp9_repeat || group->position >= length;
}

gboolean group_is_complete(const Group *group) {
  return group->complete;
}

const char *group_method(const Group *group) {
  return group->h264_macroblocks ? "as skipped H.264 pictures"
         : group->vp9_repeat     ? "by showing the VP9 keyframe again"
                                 : "by replaying the encoder's group of pictures";
}

GstBuffer *group_next(Group *group, gboolean keyframe) {
  gboolean written = group->h264_macroblocks || group->vp9_repeat;
  if ((keyframe && !group->is_patch) || (!written && group->position == group->packets->len))
    group->position = 0;
  guint position = group->position++;
  if (position < group->packets->len)
    return gst_buffer_copy(group->packets->pdata[position]);
  GstBuffer *packet = group->vp9_repeat
                          ? gst_buffer_copy(group->vp9_repeat)
                          : h264_skipped_picture(&group->idr, group->h264_macroblocks, position);
  GST_BUFFER_FLAG_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT);
  return packet;
}

GstBuffer *group_join(Group *group, GstBuffer *packet) {
  gint previous = group->last_idr_pic_id;
  group->last_idr_pic_id = -1;
  H264Idr idr;
  if (group->codec != CODEC_H264 || !is_keyframe(packet) ||
      !h264_stream_read_idr(&group->h264, packet, &idr))
    return packet;
  group->idr = idr;
  group->takes_patches = idr.continuable && idr.sps.in_order;
  if ((gint)idr.idr_pic_id != previous) {
    group->last_idr_pic_id = idr.idr_pic_id;
    return packet;
  }
  GstBuffer *renumbered = h264_renumber_idr(&group->h264, packet);
  gst_buffer_unref(packet);
  if (h264_stream_read_idr(&group->h264, renumbered, &idr))
    group->last_idr_pic_id = idr.idr_pic_id;
  return renumbered;
}
