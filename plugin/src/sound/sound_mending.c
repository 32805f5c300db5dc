#include "sound_mending.h"

#include "common/release.h"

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

/* wavparse goes by a header's bytes a second, and fails if they are 0 or too many. */
static GstBuffer *with_true_byte_rate(GstBuffer *start) {
  enum { FORMAT = 8, RATE = 12, BYTE_RATE = 16, BLOCK = 20, END = 22 };
  enum { PCM = 1, FLOAT = 3, A_LAW = 6, MU_LAW = 7, EXTENSIBLE = 0xfffe };
  guint8 chunk[END];
  for (guint64 at = 12; at + END <= gst_buffer_get_size(start);
       at += 8 + GST_ROUND_UP_2((guint64)GST_READ_UINT32_LE(chunk + 4))) {
    gst_buffer_extract(start, at, chunk, END);
    if (memcmp(chunk, "fmt ", 4) != 0)
      continue;
    guint format = GST_READ_UINT16_LE(chunk + FORMAT);
    guint32 most = GST_READ_UINT32_LE(chunk + RATE) * GST_READ_UINT16_LE(chunk + BLOCK);
    gboolean is_plain = format == PCM || format == FLOAT || format == A_LAW || format == MU_LAW;
    if (is_plain || (format == EXTENSIBLE && GST_READ_UINT32_LE(chunk + BYTE_RATE) - 1 >= most)) {
      GST_WRITE_UINT32_LE(chunk + BYTE_RATE, most);
      start = gst_buffer_make_writable(start);
      gst_buffer_fill(start, at, chunk, END);
    }
    break;
  }
  return start;
}

static GstPadProbeReturn mend_wav(GstPad *pad, GstPadProbeInfo *info, G_GNUC_UNUSED gpointer data) {
  GST_PAD_PROBE_INFO_DATA(info) = with_true_byte_rate(GST_PAD_PROBE_INFO_BUFFER(info));
  /* It reads at most 2 GiB of samples, unless it is told to read to the end of the file. */
  gint64 size;
  if (gst_pad_peer_query_duration(pad, GST_FORMAT_BYTES, &size) && size > G_MAXINT32)
    g_object_set(GST_PAD_PARENT(pad), "ignore-length", TRUE, NULL);
  return GST_PAD_PROBE_REMOVE;
}

/* These go wrong when the channels become fewer, as they do in a broadcast. a52dec then writes past
 * the end of its buffer. */
gboolean sound_avoids(GstElementFactory *factory) {
  const gchar *name = GST_OBJECT_NAME(factory);
  const gchar *other = g_str_equal(name, "a52dec")   ? "avdec_ac3"
                       : g_str_equal(name, "dtsdec") ? "avdec_dca"
                                                     : NULL;
  return other && gst_registry_check_feature_version(gst_registry_get(), other, 1, 0, 0);
}

/* Before 1.22, a flacparse that pulls ends joined files where the first one ends. */
static gboolean cannot_pull(const gchar *name) {
  return g_strv_contains(CANNOT_PULL, name) ||
         (g_str_equal(name, "flacparse") && release_is_before(22));
}

void sound_mend(GstElement *element) {
  GstElementFactory *factory = gst_element_get_factory(element);
  if (!factory || !cannot_pull(GST_OBJECT_NAME(factory)))
    return;
  g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PUSH,
                    refuse_pulling, NULL, NULL);
  if (g_str_equal(GST_OBJECT_NAME(factory), "aiffparse")) {
    g_object_set_data(G_OBJECT(pad), OWN_ACTIVATION, GST_PAD_ACTIVATEMODEFUNC(pad));
    gst_pad_set_activatemode_function(pad, activate_when_idle);
  }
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
