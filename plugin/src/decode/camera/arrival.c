#include "arrival.h"

/* Pictures that come in a burst are spread by this much, which every container can tell apart. */
#define LEAST_STEP (5 * GST_MSECOND)

typedef struct {
  GstClockTime first, next;
} Arrivals;

static GstPadProbeReturn stamp(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Arrivals *arrivals = data;
  GstClockTime now = g_get_monotonic_time() * GST_USECOND;
  if (!GST_CLOCK_TIME_IS_VALID(arrivals->first))
    arrivals->first = now;
  GstClockTime time = MAX(now - arrivals->first, arrivals->next);
  arrivals->next = time + LEAST_STEP;
  info->data = gst_buffer_make_writable(info->data);
  GST_BUFFER_PTS(info->data) = GST_BUFFER_DTS(info->data) = time;
  return GST_PAD_PROBE_OK;
}

static void on_pad_added(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad) {
  Arrivals *arrivals = g_new(Arrivals, 1);
  *arrivals = (Arrivals){GST_CLOCK_TIME_NONE, 0};
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, stamp, arrivals, g_free);
}

void arrival_times_attach(GstElement *demuxer) {
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_pad_added), NULL);
}
