#include "open_start.h"

#include "encode_once/nal.h"

typedef struct {
  guint length_size_at; /* in its configuration record: two bits for the length size less one */
  guint shift, mask;    /* of the type in a unit's first byte */
  guint first_slice, last_slice, first_idr, last_idr; /* types */
} Codec;

static const Codec H264 = {4, 0, 0x1f, 1, 5, 5, 5};
static const Codec H265 = {21, 1, 0x3f, 0, 31, 19, 20};

/* The inventing takes two copies. The second may cost whichever packet is at hand when it comes
 * out, which is after the pictures that are held for reordering, and one for each thread. */
#define SPARE_COPIES 6
#define MOST_THREADS 16

/* A decoder copies a timestamp of this kind from a packet to its frame. */
static GstStaticCaps hidden = GST_STATIC_CAPS("timestamp/x-gstpipe-hidden");

/* The thread that brings packets. */
typedef struct {
  gboolean started;
  GstClockTime first_shown; /* 0 once the pictures that are due before it have passed */
} Start;

static guint length_size_of(const Codec *codec, GstPad *pad) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  g_autoptr(GstBuffer) record = NULL;
  guint8 byte;
  if (caps)
    gst_structure_get(gst_caps_get_structure(caps, 0), "codec_data", GST_TYPE_BUFFER, &record,
                      NULL);
  return record && gst_buffer_extract(record, codec->length_size_at, &byte, 1) ? (byte & 3) + 1 : 0;
}

static gboolean is_open_keyframe(const Codec *codec, GstPad *pad, GstBuffer *packet) {
  GstMapInfo map;
  if (GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT) ||
      !gst_buffer_map(packet, &map, GST_MAP_READ))
    return FALSE;
  NalReader reader = {map.data, map.data + map.size, length_size_of(codec, pad)};
  Nal nal;
  gboolean is_open = FALSE;
  while (nal_read(&reader, &nal)) {
    guint type = nal.data[0] >> codec->shift & codec->mask;
    if (type >= codec->first_slice && type <= codec->last_slice) {
      is_open = type < codec->first_idr || type > codec->last_idr;
      break;
    }
  }
  gst_buffer_unmap(packet, &map);
  return is_open;
}

/* Whether an SEI unit has a recovery point, and if so whether the picture is whole at once. */
static void read_recovery(const Nal *nal, gint *is_whole) {
  enum { RECOVERY_POINT = 6 };
  g_autoptr(GByteArray) unit = nal_unescape(nal, nal->size);
  for (gsize at = 1; at + 2 < unit->len;) {
    gsize fields[2] = {0}; /* a message's type and its size */
    for (guint i = 0; i < 2; i++)
      for (guint8 byte = 0xff; byte == 0xff && at < unit->len; fields[i] += byte)
        byte = unit->data[at++];
    if (fields[0] == RECOVERY_POINT && at < unit->len)
      *is_whole = unit->data[at] >> 7;
    at += fields[1];
  }
}

Entry open_start_entry(GstPad *pad, GstBuffer *packet) {
  enum { SEI = 6, SPS = 7 };
  if (GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT))
    return ENTRY_NONE;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  GstMapInfo map;
  if (!caps || !gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-h264") ||
      !is_open_keyframe(&H264, pad, packet) || !gst_buffer_map(packet, &map, GST_MAP_READ))
    return ENTRY_CLEAN;
  NalReader reader = {map.data, map.data + map.size, length_size_of(&H264, pad)};
  gint is_whole = -1;
  gboolean has_sps = FALSE;
  for (Nal nal; nal_read(&reader, &nal);) {
    has_sps |= (nal.data[0] & H264.mask) == SPS;
    if ((nal.data[0] & H264.mask) == SEI)
      read_recovery(&nal, &is_whole);
  }
  gst_buffer_unmap(packet, &map);
  /* Some broadcasters mark their keyframes only by repeating the parameters. */
  return (is_whole < 0 ? has_sps : is_whole) ? ENTRY_OPEN : ENTRY_NONE;
}

static GstBuffer *hide(GstBuffer *packet) {
  g_autoptr(GstCaps) mark = gst_static_caps_get(&hidden);
  packet = gst_buffer_make_writable(packet);
  gst_buffer_add_reference_timestamp_meta(packet, mark, 0, GST_CLOCK_TIME_NONE);
  return packet;
}

static GstPadProbeReturn on_input(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Start *start = data;
  if (!(info->type & GST_PAD_PROBE_TYPE_BUFFER)) {
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP)
      *start = (Start){0};
  } else if (!start->started) {
    start->started = TRUE;
    if (!is_open_keyframe(&H264, pad, info->data))
      return GST_PAD_PROBE_OK;

    /* If these fail, so does the packet itself. */
    for (guint left = MIN(g_get_num_processors(), MOST_THREADS) + SPARE_COPIES; left > 0; left--)
      gst_pad_chain(pad, hide(gst_buffer_ref(info->data)));
    start->first_shown = GST_BUFFER_PTS_IS_VALID(info->data) ? GST_BUFFER_PTS(info->data) : 0;
  } else if (GST_BUFFER_PTS(info->data) < start->first_shown) {
    info->data = hide(info->data);
  } else {
    start->first_shown = 0;
  }
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn on_output(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                   G_GNUC_UNUSED gpointer data) {
  g_autoptr(GstCaps) mark = gst_static_caps_get(&hidden);
  return gst_buffer_get_reference_timestamp_meta(info->data, mark) ? GST_PAD_PROBE_DROP
                                                                   : GST_PAD_PROBE_OK;
}

void open_start_mend_h264(GstElement *decoder) {
  g_autoptr(GstPad) input = gst_element_get_static_pad(decoder, "sink");
  g_autoptr(GstPad) output = gst_element_get_static_pad(decoder, "src");
  gst_pad_add_probe(input, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_FLUSH, on_input,
                    g_new0(Start, 1), g_free);
  gst_pad_add_probe(output, GST_PAD_PROBE_TYPE_BUFFER, on_output, NULL, NULL);
}

/* The element opens libav anew, and reads its own properties, only when its caps change. */
static void reopen(GstPad *pad) {
  g_autoptr(GstCaps) caps = gst_caps_make_writable(gst_pad_get_current_caps(pad));
  gint count = 0;
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "open-starts", &count);
  gst_caps_set_simple(caps, "open-starts", G_TYPE_INT, count + 1, NULL);
  gst_pad_send_event(pad, gst_event_new_caps(caps));
}

static GstPadProbeReturn forgo_frame_threads(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  if (GST_IS_EVENT(info->data) && GST_EVENT_TYPE(info->data) != GST_EVENT_FLUSH_STOP)
    return GST_PAD_PROBE_OK;
  gboolean *has_started = data;
  gboolean is_packet = (info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0;
  gboolean is_first = is_packet && !*has_started;
  *has_started = is_packet;
  if (!is_first || !is_open_keyframe(&H265, pad, info->data))
    return GST_PAD_PROBE_OK;
  gst_util_set_object_arg(G_OBJECT(GST_PAD_PARENT(pad)), "thread-type", "slice");
  reopen(pad);
  return GST_PAD_PROBE_REMOVE;
}

void open_start_mend_h265(GstElement *decoder) {
  g_autoptr(GstPad) input = gst_element_get_static_pad(decoder, "sink");
  /* Releases that lack the property have a libav that is not at fault. */
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(decoder), "thread-type"))
    gst_pad_add_probe(input, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                      forgo_frame_threads, g_new0(gboolean, 1), g_free);
}
