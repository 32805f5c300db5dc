#include "track_sink.h"

#include <gst/base/gstbasesink.h>

GstPad *track_sink_add(GstBin *bin, GstPadTemplate *template, gboolean paces) {
  const gchar *name = GST_PAD_TEMPLATE_NAME_TEMPLATE(template);
  g_autoptr(GstPad) taken = gst_element_get_static_pad(GST_ELEMENT(bin), name);
  if (taken)
    return NULL;
  GstElement *sink = gst_element_factory_make("fakesink", name);
  g_object_set(sink, "sync", paces, "async", FALSE, "enable-last-sample", FALSE, NULL);
  gst_bin_add(bin, sink);
  gst_element_sync_state_with_parent(sink);
  return GST_BASE_SINK_PAD(sink);
}

void track_sink_release(GstElement *bin, GstPad *pad) {
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(bin), GST_OBJECT_NAME(pad));
  if (sink) { /* a bin that is being disposed of has already dropped its children */
    gst_element_set_locked_state(sink, TRUE);
    gst_element_set_state(sink, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(bin), sink);
  }
  gst_element_remove_pad(bin, pad);
}

static gboolean to_running_time(const GstSegment *segment, GstClockTime time,
                                GstClockTimeDiff *result) {
  guint64 magnitude = 0;
  gint sign = segment->format == GST_FORMAT_TIME
                  ? gst_segment_to_running_time_full(segment, GST_FORMAT_TIME, time, &magnitude)
                  : 0;
  *result = sign * (GstClockTimeDiff)magnitude;
  return sign != 0;
}

gboolean packet_read_times(Packet *packet, const GstSegment *segment) {
  if (!to_running_time(segment, GST_BUFFER_DTS_OR_PTS(packet->buffer), &packet->dts))
    return FALSE;
  if (!to_running_time(segment, GST_BUFFER_PTS(packet->buffer), &packet->pts))
    packet->pts = packet->dts;
  return TRUE;
}
