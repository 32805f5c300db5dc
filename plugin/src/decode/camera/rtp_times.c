#include "rtp_times.h"

#include "common/element.h"

/* rtpjitterbuffer's mode that goes by the sender's times alone. */
enum { MODE_NONE };

/* Packets are timed from the start of the run, and a segment ends at the length of the media. So a
 * file would lose as much of its end as the connection took to make. */
static GstPadProbeReturn lift_end(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                  G_GNUC_UNUSED gpointer data) {
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  GstSegment segment;
  gst_event_copy_segment(info->data, &segment);
  segment.stop = GST_CLOCK_TIME_NONE;
  GstEvent *event = gst_event_new_segment(&segment);
  gst_event_set_seqnum(event, gst_event_get_seqnum(info->data));
  gst_event_unref(info->data);
  info->data = event;
  return GST_PAD_PROBE_OK;
}

/* The jitter buffer bends times towards those of arrival, to follow a camera's clock. A file has no
 * clock to follow, and its server may send it in bursts. */
static GstPadProbeReturn trust_times_of_file(GstPad *pad, GstPadProbeInfo *info,
                                             G_GNUC_UNUSED gpointer data) {
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  GstCaps *caps;
  gst_event_parse_caps(info->data, &caps);
  GstClockTime stop = GST_CLOCK_TIME_NONE;
  gst_structure_get_clock_time(gst_caps_get_structure(caps, 0), "npt-stop", &stop);
  if (stop > 0 && GST_CLOCK_TIME_IS_VALID(stop))
    g_object_set(GST_PAD_PARENT(pad), "mode", MODE_NONE, NULL);
  return GST_PAD_PROBE_OK;
}

void rtp_times_mend(GstElement *element) {
  if (element_is_of_class(element, "Depayloader") && element->srcpads)
    gst_pad_add_probe(element->srcpads->data, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, lift_end, NULL,
                      NULL);
  if (element_is_made_by(element, "rtpjitterbuffer"))
    gst_pad_add_probe(element->sinkpads->data, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                      trust_times_of_file, NULL, NULL);
}

static GstPadProbeReturn keep_rising(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                     gpointer data) {
  GstClockTime *earliest = data;
  if (!(info->type & GST_PAD_PROBE_TYPE_BUFFER)) {
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_SEGMENT)
      *earliest = 0;
    return GST_PAD_PROBE_OK;
  }
  GstClockTime time = GST_BUFFER_PTS(info->data);
  if (!GST_CLOCK_TIME_IS_VALID(time) || time < *earliest) {
    info->data = gst_buffer_make_writable(info->data);
    time = GST_BUFFER_PTS(info->data) = *earliest;
  }
  *earliest = time + GST_MSECOND;
  return GST_PAD_PROBE_OK;
}

void rtp_times_keep_rising(GstPad *pad) {
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                    keep_rising, g_new0(GstClockTime, 1), g_free);
}
