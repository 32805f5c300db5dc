#include "first_segment.h"

/* How far video may be stored ahead of sound that is due before it. */
#define LONGEST_REORDERING (GST_SECOND / 2)
/* Less than this is a packet or two, which a decoder needs to settle. */
#define SHORTEST_LOSS (GST_SECOND / 10)

static GstEvent *starting_at(GstEvent *given, GstClockTime start) {
  GstSegment segment;
  gst_event_copy_segment(given, &segment);
  segment.start = segment.time = segment.position = start;
  GstEvent *event = gst_event_new_segment(&segment);
  gst_event_set_seqnum(event, gst_event_get_seqnum(given));
  return event;
}

static GstPadProbeReturn start_at_zero(GstPad *pad, GstPadProbeInfo *info,
                                       G_GNUC_UNUSED gpointer data) {
  /* The segment of a seek starts where it must. */
  if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP)
    return GST_PAD_PROBE_REMOVE;
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_SEGMENT || GST_PAD_PARENT(pad)->numsrcpads < 2)
    return GST_PAD_PROBE_OK;
  GstSegment segment;
  gst_event_copy_segment(info->data, &segment);
  if (segment.start == 0 || segment.start > LONGEST_REORDERING || segment.base > 0)
    return GST_PAD_PROBE_OK;
  g_autoptr(GstEvent) given = info->data;
  info->data = starting_at(given, 0);
  return GST_PAD_PROBE_OK;
}

static void on_matroska_pad(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad) {
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    start_at_zero, NULL, NULL);
}

void first_segment_from_zero(GstElement *demuxer) {
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_matroska_pad), NULL);
}

/* The demuxer owns it. Streaming thread. */
typedef struct {
  gboolean has_sound, has_begun;
  GstClockTime start; /* none if the demuxer's own stands */
} Flv;

static GstPadProbeReturn read_flv_header(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                         gpointer data) {
  enum { FLAGS = 4, SOUND = 0x04 };
  guint8 flags = 0;
  gst_buffer_extract(info->data, FLAGS, &flags, 1);
  ((Flv *)data)->has_sound = flags & SOUND;
  return GST_PAD_PROBE_REMOVE;
}

static GstPadProbeReturn start_at_decoding(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Flv *flv = data;
  if (GST_IS_EVENT(info->data)) {
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP)
      flv->start = GST_CLOCK_TIME_NONE;
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_SEGMENT && GST_CLOCK_TIME_IS_VALID(flv->start)) {
      g_autoptr(GstEvent) given = info->data;
      info->data = starting_at(given, flv->start);
    }
    return GST_PAD_PROBE_OK;
  }
  GstBuffer *packet = info->data;
  gboolean is_first = !flv->has_begun;
  flv->has_begun = TRUE;
  if (!is_first || !flv->has_sound || !GST_BUFFER_DTS_IS_VALID(packet) ||
      GST_CLOCK_DIFF(packet->dts, packet->pts) <= SHORTEST_LOSS)
    return GST_PAD_PROBE_OK;
  flv->start = packet->dts;
  g_autoptr(GstEvent) given = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  if (given && peer)
    gst_pad_send_event(peer, starting_at(given, flv->start));
  return GST_PAD_PROBE_OK;
}

static void on_flv_pad(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad, Flv *flv) {
  gst_pad_add_probe(pad,
                    GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
                        GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    start_at_decoding, flv, NULL);
}

void first_segment_from_decoding(GstElement *demuxer) {
  Flv *flv = g_new(Flv, 1);
  *flv = (Flv){.start = GST_CLOCK_TIME_NONE};
  g_object_set_data_full(G_OBJECT(demuxer), "gstpipe-flv", flv, g_free);
  g_autoptr(GstPad) sink = gst_element_get_static_pad(demuxer, "sink");
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER, read_flv_header, flv, NULL);
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_flv_pad), flv);
}
