#include "force_keyframe.h"

#include <gst/video/video.h>

/* Jetson's encoders ignore force-key-unit events, and have this action signal instead. */
#define FORCE_IDR "force-IDR"
#define RELAYED_KEY "gstpipe-relays-requests"

/* The source pad at which data that enters `sinkpad` leaves, if there is just one. */
static GstPad *way_out(GstPad *sinkpad) {
  g_autoptr(GstIterator) links = gst_pad_iterate_internal_links(sinkpad);
  g_auto(GValue) first = G_VALUE_INIT, second = G_VALUE_INIT;
  gboolean single = links && gst_iterator_next(links, &first) == GST_ITERATOR_OK &&
                    gst_iterator_next(links, &second) == GST_ITERATOR_DONE;
  return single ? g_value_dup_object(&first) : NULL;
}

/* The sink pad of the first element after `srcpad` that has the signal, or NULL. */
static GstPad *find_signal(GstPad *srcpad) {
  g_autoptr(GstPad) sinkpad = gst_pad_get_peer(srcpad);
  if (!sinkpad)
    return NULL;
  g_autoptr(GstElement) element = gst_pad_get_parent_element(sinkpad);
  if (element && g_signal_lookup(FORCE_IDR, G_OBJECT_TYPE(element)))
    return g_steal_pointer(&sinkpad);
  g_autoptr(GstPad) next = element && GST_IS_VIDEO_ENCODER(element) ? NULL : way_out(sinkpad);
  return next ? find_signal(next) : NULL;
}

/* At the encoder's own pad, the signal keeps its place among the frames even behind a queue. */
static GstPadProbeReturn relay(GstPad *pad, GstPadProbeInfo *info, G_GNUC_UNUSED gpointer data) {
  if (gst_video_event_is_force_key_unit(GST_PAD_PROBE_INFO_EVENT(info)))
    g_signal_emit_by_name(GST_PAD_PARENT(pad), FORCE_IDR);
  return GST_PAD_PROBE_OK;
}

void force_keyframe_prepare(GstPad *srcpad) {
  g_autoptr(GstPad) pad = find_signal(srcpad);
  if (pad && g_object_replace_data(G_OBJECT(pad), RELAYED_KEY, NULL, pad, NULL, NULL))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, relay, NULL, NULL);
}

void force_keyframe(GstPad *srcpad, gboolean all_headers) {
  gst_pad_push_event(
      srcpad, gst_video_event_new_downstream_force_key_unit(
                  GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, all_headers, 0));
  /* This comes second so as to miss the first request, whose frame is an IDR anyway. The signal
   * goes straight to a device that has not started by then. */
  force_keyframe_prepare(srcpad);
}
