#include "packet_lengths.h"

#define KEY "gstpipe-last-packet"

/* The parser gives a whole packet on before it takes the next, on one thread. */
typedef struct {
  GstClockTime time, duration;
} Packet;

static GstPadProbeReturn note(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer last) {
  *(Packet *)last = (Packet){GST_BUFFER_PTS(info->data), GST_BUFFER_DURATION(info->data)};
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn restore(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  const Packet *last = data;
  if (GST_CLOCK_TIME_IS_VALID(last->time) && GST_CLOCK_TIME_IS_VALID(last->duration) &&
      last->duration > 0 && GST_BUFFER_PTS(info->data) == last->time) {
    info->data = gst_buffer_make_writable(info->data);
    GST_BUFFER_DURATION(info->data) = last->duration;
  }
  return GST_PAD_PROBE_OK;
}

void packet_lengths_keep(GstElement *element) {
  GstElementFactory *factory = gst_element_get_factory(element);
  const gchar *name = factory ? GST_OBJECT_NAME(factory) : "";
  if (!g_str_equal(name, "h264parse") && !g_str_equal(name, "h265parse"))
    return;
  Packet *last = g_new(Packet, 1);
  *last = (Packet){GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE};
  g_object_set_data_full(G_OBJECT(element), KEY, last, g_free);
  g_autoptr(GstPad) input = gst_element_get_static_pad(element, "sink");
  g_autoptr(GstPad) output = gst_element_get_static_pad(element, "src");
  gst_pad_add_probe(input, GST_PAD_PROBE_TYPE_BUFFER, note, last, NULL);
  gst_pad_add_probe(output, GST_PAD_PROBE_TYPE_BUFFER, restore, last, NULL);
}
