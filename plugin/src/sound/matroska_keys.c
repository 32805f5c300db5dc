/* matroskakeys: marks each block of sound as a keyframe, which matroskamux and webmmux leave undone
 * before GStreamer 1.26. A player that trusts the marks finds no sound to start from after a seek.
 *
 *   gst-launch-1.0 audiotestsrc num-buffers=99 ! opusenc ! webmmux ! matroskakeys \
 *     ! filesink location=a.webm
 *
 * The muxers give the header of each block in a buffer of its own, and then its packet. */
#include "matroska_keys.h"

#include "common/log.h"

#include <string.h>

enum { SIMPLE_BLOCK = 0xa3, KEYFRAME = 0x80, ONE_BYTE = 0x80 };
/* A block's header is its ID, a size of up to 8 bytes, then a track, a time and flags. */
enum { BLOCK_FIELDS = 4, LONGEST_HEADER = 9 + BLOCK_FIELDS };

struct _GstMatroskaKeys {
  GstBaseTransform parent;
  /* Streaming thread. */
  gboolean is_sound[ONE_BYTE]; /* by track number */
  gboolean in_blocks;
  gboolean awaits_packet;
};

G_DEFINE_TYPE(GstMatroskaKeys, matroska_keys, GST_TYPE_BASE_TRANSFORM)

#define CAPS GST_STATIC_CAPS("video/x-matroska; audio/x-matroska; video/webm; audio/webm")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

/* A track's entry starts with its number and then its type, which is 2 for sound. */
static void find_sound(GstMatroskaKeys *self, GstBuffer *buffer) {
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
    return;
  for (gsize at = 0; at + 6 <= map.size; at++) {
    const guint8 *entry = map.data + at;
    if (memcmp(entry, "\xd7\x81", 2) == 0 && entry[2] < ONE_BYTE &&
        memcmp(entry + 3, "\x83\x81\x02", 3) == 0) {
      log_info(self, "Track %u is sound", entry[2]);
      self->is_sound[entry[2]] = TRUE;
    }
  }
  gst_buffer_unmap(buffer, &map);
}

static GstFlowReturn prepare_output_buffer(GstBaseTransform *base, GstBuffer *in, GstBuffer **out) {
  GstMatroskaKeys *self = GST_MATROSKA_KEYS(base);
  guint8 header[LONGEST_HEADER];
  gsize size = gst_buffer_get_size(in);
  *out = in;
  /* A packet is never read, since it could look like anything. */
  self->awaits_packet = !self->awaits_packet && size > 1 + BLOCK_FIELDS && size <= sizeof header &&
                        gst_buffer_extract(in, 0, header, size) && header[0] == SIMPLE_BLOCK;
  self->in_blocks |= self->awaits_packet;
  if (!self->in_blocks)
    find_sound(self, in);
  if (self->awaits_packet && self->is_sound[header[size - BLOCK_FIELDS] % ONE_BYTE]) {
    header[size - 1] |= KEYFRAME;
    *out = gst_buffer_copy_deep(in);
    gst_buffer_fill(*out, 0, header, size);
  }
  return GST_FLOW_OK;
}

static gboolean start(GstBaseTransform *base) {
  GstMatroskaKeys *self = GST_MATROSKA_KEYS(base);
  memset(self->is_sound, 0, sizeof self->is_sound);
  self->in_blocks = self->awaits_packet = FALSE;
  return TRUE;
}

static void matroska_keys_class_init(GstMatroskaKeysClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Matroska keys", "Filter",
                                        "Marks a muxer's blocks of sound as keyframes", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->prepare_output_buffer = prepare_output_buffer;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void matroska_keys_init(GstMatroskaKeys *self) {
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
