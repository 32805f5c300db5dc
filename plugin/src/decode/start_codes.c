/* A remuxer may leave the first zero of a start code at the end of the packet before. h265parse
 * then gives each frame the time of that packet. So a packet's last zeros are moved to the front of
 * the next, which leaves the stream's bytes as they were. */
#include "start_codes.h"

enum { MOST_ZEROS = 4 };

/* `data` counts the zeros that were taken from the last packet. */
static GstPadProbeReturn move_zeros(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                    gpointer data) {
  static const guint8 ZEROS[MOST_ZEROS] = {0};
  gsize *carried = data, size = gst_buffer_get_size(info->data), last = 0;
  while (last < MOST_ZEROS && last + 1 < size &&
         gst_buffer_memcmp(info->data, size - last - 1, ZEROS, 1) == 0)
    last++;
  if (last == 0 && *carried == 0)
    return GST_PAD_PROBE_OK;
  GstBuffer *packet = info->data = gst_buffer_make_writable(info->data);
  gst_buffer_set_size(packet, size - last);
  if (*carried > 0)
    gst_buffer_prepend_memory(packet,
                              gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, (gpointer)ZEROS,
                                                     MOST_ZEROS, 0, *carried, NULL, NULL));
  *carried = last;
  return GST_PAD_PROBE_OK;
}

static void on_pad_added(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (caps && gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-h265"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, move_zeros, g_new0(gsize, 1), g_free);
}

void start_codes_align(GstElement *demuxer) {
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_pad_added), NULL);
}
