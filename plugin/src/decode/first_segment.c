#include "first_segment.h"

/* How far video may be stored ahead of sound that is due before it. */
#define LONGEST_REORDERING (GST_SECOND / 2)
/* Less than this is a packet or two, which a decoder needs to settle. */
#define SHORTEST_LOSS (GST_SECOND / 10)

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
  segment.start = segment.time = segment.position = 0;
  info->data = gst_event_new_segment(&segment);
  gst_event_set_seqnum(info->data, gst_event_get_seqnum(given));
  return GST_PAD_PROBE_OK;
}

static void on_matroska_pad(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad) {
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    start_at_zero, NULL, NULL);
}

void first_segment_from_zero(GstElement *demuxer) {
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_matroska_pad), NULL);
}

static GstPadProbeReturn warn_if_early(GstPad *pad, GstPadProbeInfo *info,
                                       G_GNUC_UNUSED gpointer data) {
  g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  if (!event)
    return GST_PAD_PROBE_OK;
  if (!GST_BUFFER_PTS_IS_VALID(info->data)) {
    GST_ELEMENT_WARNING(
        GST_PAD_PARENT(pad), STREAM, DEMUX,
        ("The times of the transport stream cannot be read, so its sound may be out "
         "of sync. Remux the stream to MP4 first."),
        (NULL));
    return GST_PAD_PROBE_REMOVE;
  }
  const GstSegment *segment;
  gst_event_parse_segment(event, &segment);
  GstClockTimeDiff lost = GST_CLOCK_DIFF(GST_BUFFER_PTS(info->data), segment->start);
  if (lost > SHORTEST_LOSS)
    GST_ELEMENT_WARNING(GST_PAD_PARENT(pad), STREAM, DEMUX,
                        ("The transport stream has %d ms of sound before its first picture, which "
                         "is left out. To keep it, remux the stream to MP4 first.",
                         (gint)MIN(lost / GST_MSECOND, G_MAXINT)),
                        (NULL));
  return GST_PAD_PROBE_REMOVE;
}

static void on_transport_pad(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad) {
  if (g_str_has_prefix(GST_PAD_NAME(pad), "audio"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, warn_if_early, NULL, NULL);
}

void first_segment_watch_sound(GstElement *demuxer) {
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_transport_pad), NULL);
}
