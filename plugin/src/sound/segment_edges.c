#include "segment_edges.h"

#include <gst/base/gstbaseparse.h>

/* Much less than a sample, and more than the rounding of a time. */
#define MARGIN (GST_USECOND / 2)

/* A decoder rounds down how many samples it cuts off, and so often leaves one too many. */
static GstPadProbeReturn narrow(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                G_GNUC_UNUSED gpointer data) {
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  GstSegment segment;
  gst_event_copy_segment(info->data, &segment);
  if (segment.format != GST_FORMAT_TIME || segment.stop - segment.start < 2 * MARGIN)
    return GST_PAD_PROBE_OK;
  segment.start += segment.start > 0 ? MARGIN : 0;
  segment.stop -= GST_CLOCK_TIME_IS_VALID(segment.stop) ? MARGIN : 0;
  g_autoptr(GstEvent) given = info->data;
  info->data = gst_event_new_segment(&segment);
  gst_event_set_seqnum(info->data, gst_event_get_seqnum(given));
  return GST_PAD_PROBE_OK;
}

/* aacparse drops the packet before a demuxer's segment, without which the first one is garbled. */
static GstPadProbeReturn keep_early_packets(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                            gpointer parser) {
  g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment = NULL;
  if (event)
    gst_event_parse_segment(event, &segment);
  if (segment && segment->format == GST_FORMAT_TIME && segment->rate > 0)
    GST_BASE_PARSE(parser)->segment.start = segment->start - MIN(segment->start, GST_SECOND / 4);
  return GST_PAD_PROBE_OK;
}

void segment_edges_mend(GstElement *element, GstElementFactory *factory) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
  if (g_str_equal(GST_OBJECT_NAME(factory), "aacparse"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, keep_early_packets, element, NULL);
  if (pad && gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER |
                                                           GST_ELEMENT_FACTORY_TYPE_MEDIA_AUDIO))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, narrow, NULL, NULL);
}
