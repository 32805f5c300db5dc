/* The pad probe behind the binding's Probe.count(). It runs on a streaming thread, where JavaScript
 * must not, so it only adds to an eventfd. */
#include <gst/gst.h>
#include <sys/eventfd.h>
#include <unistd.h>

static GstPadProbeReturn count(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                               gpointer fd) {
  eventfd_write(GPOINTER_TO_INT(fd), 1);
  return GST_PAD_PROBE_OK;
}

static void close_counter(gpointer fd) {
  close(GPOINTER_TO_INT(fd));
}

/* Adds 1 to the eventfd `fd` for each buffer or buffer list that passes `pad`, and returns the
 * probe's id. The probe owns `fd`, and closes it once it is removed and no thread is inside it. */
GST_PLUGIN_EXPORT gulong gstpipe_count_buffers(GstPad *pad, int fd) {
  return gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST, count,
                           GINT_TO_POINTER(fd), close_counter);
}
