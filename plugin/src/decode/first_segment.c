#include "first_segment.h"

/* How far video may be stored ahead of sound that is due before it. */
#define LONGEST_REORDERING (GST_SECOND / 2)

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
