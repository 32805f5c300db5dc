#include "sound_mending.h"

#include "common/bytes.h"
#include "common/release.h"
#include "mp3_gapless.h"
#include "samples.h"
#include "segment_edges.h"

#include <string.h>

/* These must have their data pushed in. When it pulls, aiffparse can give its first samples before
 * decodebin has linked it, mpegaudioparse takes a change of format in a file's last 64 KiB for
 * noise, and wavparse gives nothing if its samples take an odd number of bytes. */
static const gchar *const CANNOT_PULL[] = {"aiffparse", "mpegaudioparse", "wavparse", NULL};

/* GStreamer has this many places for speakers. */
#define MOST_PLACES 28

static GstPadProbeReturn refuse_pulling(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                        G_GNUC_UNUSED gpointer data) {
  gboolean asks = GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info)) == GST_QUERY_SCHEDULING;
  return asks ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

#define OWN_ACTIVATION "gstpipe-activation"

/* aiffparse frees what was pushed into it as soon as it is told to stop, which may be while it is
 * reading that. GStreamer would take this lock only afterwards. */
static gboolean activate_when_idle(GstPad *pad, GstObject *parent, GstPadMode mode,
                                   gboolean active) {
  GstPadActivateModeFunction own = g_object_get_data(G_OBJECT(pad), OWN_ACTIVATION);
  if (!active && mode == GST_PAD_MODE_PUSH) {
    GST_PAD_STREAM_LOCK(pad);
    GST_PAD_STREAM_UNLOCK(pad);
  }
  return own(pad, parent, mode, active);
}

/* wavparse goes by a header's bytes a second, and fails if they are 0 or too many. It also
 * drops what follows the last whole block, although MPEG sound is not stored in blocks. */
static GstBuffer *with_true_format(GstBuffer *start) {
  enum { FORMAT = 8, RATE = 12, BYTE_RATE = 16, BLOCK = 20, END = 22 };
  enum { PCM = 1, FLOAT = 3, A_LAW = 6, MU_LAW = 7, MP2 = 0x50, MP3 = 0x55, EXTENSIBLE = 0xfffe };
  _Alignas(guint32) guint8 chunk[END];
  for (guint64 at = 12; at + END <= gst_buffer_get_size(start);
       at += 8 + GST_ROUND_UP_2(read_le(chunk + 4, 4))) {
    gst_buffer_extract(start, at, chunk, END);
    if (memcmp(chunk, "fmt ", 4) != 0)
      continue;
    guint format = read_le(chunk + FORMAT, 2);
    guint32 most = read_le(chunk + RATE, 4) * read_le(chunk + BLOCK, 2);
    gboolean is_plain = format == PCM || format == FLOAT || format == A_LAW || format == MU_LAW;
    if (is_plain || (format == EXTENSIBLE && (guint32)read_le(chunk + BYTE_RATE, 4) - 1 >= most))
      GST_WRITE_UINT32_LE(chunk + BYTE_RATE, most);
    if (format == MP2 || format == MP3)
      GST_WRITE_UINT16_LE(chunk + BLOCK, 1);
    start = gst_buffer_make_writable(start);
    gst_buffer_fill(start, at, chunk, END);
    break;
  }
  return start;
}

static GstPadProbeReturn mend_wav(GstPad *pad, GstPadProbeInfo *info, G_GNUC_UNUSED gpointer data) {
  GST_PAD_PROBE_INFO_DATA(info) = with_true_format(GST_PAD_PROBE_INFO_BUFFER(info));
  /* It reads at most 2 GiB of samples, unless it is told to read to the end of the file. */
  gint64 size;
  if (gst_pad_peer_query_duration(pad, GST_FORMAT_BYTES, &size) && size > G_MAXINT32)
    g_object_set(GST_PAD_PARENT(pad), "ignore-length", TRUE, NULL);
  return GST_PAD_PROBE_REMOVE;
}

/* These go wrong when the channels become fewer, as they do in a broadcast. a52dec then writes past
 * the end of its buffer. */
static const gchar *better_than(GstElementFactory *factory) {
  const gchar *name = GST_OBJECT_NAME(factory);
  return g_str_equal(name, "a52dec")   ? "avdec_ac3"
         : g_str_equal(name, "dtsdec") ? "avdec_dca"
                                       : NULL;
}

gboolean sound_avoids(GstElementFactory *factory) {
  const gchar *other = better_than(factory);
  return other && gst_registry_check_feature_version(gst_registry_get(), other, 1, 0, 0);
}

/* Before 1.22, a flacparse that pulls ends joined files where the first one ends. */
static gboolean cannot_pull(const gchar *name) {
  return g_strv_contains(CANNOT_PULL, name) ||
         (g_str_equal(name, "flacparse") && release_is_before(22));
}

static gint field_of(GstCaps *caps, const gchar *name) {
  gint value = 0;
  if (caps)
    gst_structure_get_int(gst_caps_get_structure(caps, 0), name, &value);
  return value;
}

/* Where there is no other decoder, the run ends before that. `data` holds the most channels so far.
 */
static GstPadProbeReturn refuse_fewer_channels(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  gint *most = data, channels = field_of(caps, "channels");
  if (channels >= *most) {
    *most = channels;
    return GST_PAD_PROBE_OK;
  }
  GST_ELEMENT_ERROR(GST_PAD_PARENT(pad), STREAM, DECODE,
                    ("The sound goes from %d channels to %d, which this decoder cannot follow. "
                     "Install gstreamer1.0-libav.",
                     *most, channels),
                    (NULL));
  gst_buffer_unref(info->data);
  GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_ERROR;
  return GST_PAD_PROBE_HANDLED;
}

/* sfdec prefers integers, and rounds a file of floats to them without scaling it: to silence. */
static GstPadProbeReturn ask_for_floats(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                        G_GNUC_UNUSED gpointer data) {
  if (GST_QUERY_TYPE(info->data) != GST_QUERY_CAPS)
    return GST_PAD_PROBE_OK;
  g_autoptr(GstCaps) caps = gst_caps_from_string("audio/x-raw,layout=interleaved,format=" FLOATS);
  gst_query_set_caps_result(info->data, caps);
  return GST_PAD_PROBE_HANDLED;
}

/* Its last buffer is as large as the others, and ends in whatever was in that memory. */
static GstPadProbeReturn cut_to_duration(GstPad *pad, GstPadProbeInfo *info,
                                         G_GNUC_UNUSED gpointer data) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  gsize size = sizeof(gfloat) * field_of(caps, "channels") *
               gst_util_uint64_scale_round(GST_BUFFER_DURATION(info->data), field_of(caps, "rate"),
                                           GST_SECOND);
  if (size < gst_buffer_get_size(info->data)) {
    info->data = gst_buffer_make_writable(info->data);
    gst_buffer_set_size(info->data, size);
  }
  return GST_PAD_PROBE_OK;
}

/* It starts by itself, and stops for good if decodebin has not linked it by then. decodebin holds
 * the stream lock of the element before it until it has. */
static GstPadProbeReturn wait_for_link(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                       G_GNUC_UNUSED gpointer data) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  g_autoptr(GstElement) before = peer ? gst_pad_get_parent_element(peer) : NULL;
  g_autoptr(GstPad) input = before ? gst_element_get_static_pad(before, "sink") : NULL;
  for (; input && gst_pad_is_active(pad); g_usleep(1000)) {
    if (GST_PAD_STREAM_TRYLOCK(input)) {
      GST_PAD_STREAM_UNLOCK(input);
      break;
    }
  }
  return GST_PAD_PROBE_REMOVE;
}

static void mend_sndfile(GstElement *decoder) {
  g_autoptr(GstPad) sink = gst_element_get_static_pad(decoder, "sink");
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER, wait_for_link, NULL, NULL);
  g_autoptr(GstPad) pad = gst_element_get_static_pad(decoder, "src");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
                    ask_for_floats, NULL, NULL);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, cut_to_duration, NULL, NULL);
}

void sound_mend(GstElement *element) {
  GstElementFactory *factory = gst_element_get_factory(element);
  if (factory)
    segment_edges_mend(element, factory);
  if (factory && g_str_equal(GST_OBJECT_NAME(factory), "sfdec"))
    mend_sndfile(element);
  if (factory && better_than(factory)) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, refuse_fewer_channels, g_new0(gint, 1),
                      g_free);
  }
  if (!factory || !cannot_pull(GST_OBJECT_NAME(factory)))
    return;
  g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PUSH,
                    refuse_pulling, NULL, NULL);
  if (g_str_equal(GST_OBJECT_NAME(factory), "aiffparse")) {
    g_object_set_data(G_OBJECT(pad), OWN_ACTIVATION, GST_PAD_ACTIVATEMODEFUNC(pad));
    gst_pad_set_activatemode_function(pad, activate_when_idle);
  }
  if (g_str_equal(GST_OBJECT_NAME(factory), "mpegaudioparse"))
    mp3_gapless_mend(element);
  if (g_str_equal(GST_OBJECT_NAME(factory), "wavparse"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, mend_wav, NULL, NULL);
}

/* 3.0, quadraphonic, 5.0, 5.1, 6.1 and 7.1. More channels take the places in order. */
static guint64 usual_places(gint channels) {
  static const guint64 MASKS[] = {0x7, 0x33, 0x37, 0x3f, 0xd0f, 0xc3f};
  return channels <= 8 ? MASKS[channels - 3] : (G_GUINT64_CONSTANT(1) << channels) - 1;
}

static GstPadProbeReturn place_channels(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                        G_GNUC_UNUSED gpointer data) {
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  GstCaps *caps;
  gst_event_parse_caps(event, &caps);
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  gint channels = 0;
  guint64 mask = 0;
  gst_structure_get_int(fields, "channels", &channels);
  gst_structure_get(fields, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
  if (!gst_structure_has_name(fields, "audio/x-raw") || mask != 0 || channels <= 2 ||
      channels > MOST_PLACES)
    return GST_PAD_PROBE_OK;
  g_autoptr(GstCaps) placed = gst_caps_copy(caps);
  gst_caps_set_simple(placed, "channel-mask", GST_TYPE_BITMASK, usual_places(channels), NULL);
  GST_PAD_PROBE_INFO_DATA(info) = gst_event_new_caps(placed);
  gst_event_unref(event);
  return GST_PAD_PROBE_OK;
}

void sound_place_channels(GstPad *pad) {
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, place_channels, NULL, NULL);
}
