#include "decoding_times.h"

#include "trim/readers.h"

/* An encoder with B-frames gives nothing for this many frames at most, after its first. */
#define LONGEST_DELAY 5

/* The thread that brings packets. */
typedef struct {
  gboolean has_begun; /* since the last flush */
  gboolean has_passed_first;
  GstBuffer *first;
} Times;

/* Xvid leaves its delay in the file, as empty frames after the first. So the first is moved up to
 * the second, which is due at `next`. */
static void send_first(Times *self, GstPad *pad, GstClockTime next) {
  GstBuffer *first = g_steal_pointer(&self->first);
  if (GST_CLOCK_TIME_IS_VALID(next) && next > first->dts + first->duration &&
      next - first->dts <= LONGEST_DELAY * first->duration)
    first->dts = next - first->duration;
  gst_pad_chain(pad, first);
}

static GstPadProbeReturn on_event(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Times *self = data;
  if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP) {
    self->has_begun = FALSE;
    gst_buffer_replace(&self->first, NULL);
  } else if (self->first && GST_EVENT_TYPE(info->data) == GST_EVENT_EOS) {
    send_first(self, pad, GST_CLOCK_TIME_NONE);
  }
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn on_packet(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Times *self = data;
  GstBuffer *packet = info->data = gst_buffer_make_writable(info->data);
  packet->dts = GST_BUFFER_DTS_IS_VALID(packet) ? packet->dts : packet->pts;
  gboolean is_first = !self->has_passed_first && GST_BUFFER_DTS_IS_VALID(packet);
  self->has_passed_first |= is_first;
  if (is_first && GST_BUFFER_DURATION_IS_VALID(packet)) {
    self->first = packet;
    return GST_PAD_PROBE_HANDLED;
  }
  if (self->first)
    send_first(self, pad, packet->dts);
  /* A decoder needs both times of one packet, to learn how far apart they are. */
  packet->pts = self->has_begun ? GST_CLOCK_TIME_NONE : packet->dts;
  self->has_begun |= GST_BUFFER_DTS_IS_VALID(packet);
  return GST_PAD_PROBE_OK;
}

static void times_free(gpointer data) {
  gst_buffer_replace(&((Times *)data)->first, NULL);
  g_free(data);
}

static gboolean has_only_decoding_times(GstBin *bin) {
  gboolean found = FALSE;
  ReaderTraits traits;
  GST_OBJECT_LOCK(bin);
  for (GList *item = bin->children; item; item = item->next)
    found |= reader_traits(item->data, &traits) && traits & READER_LACKS_PTS;
  GST_OBJECT_UNLOCK(bin);
  return found;
}

void decoding_times_mend(GstElement *decoder) {
  g_autoptr(GstPad) input = gst_element_get_static_pad(decoder, "sink");
  if (!has_only_decoding_times(GST_BIN(GST_OBJECT_PARENT(decoder))))
    return;
  Times *self = g_new0(Times, 1);
  self->has_passed_first =
      !g_str_equal(GST_OBJECT_NAME(gst_element_get_factory(decoder)), "avdec_mpeg4");
  g_object_set_data_full(G_OBJECT(decoder), "gstpipe-times", self, times_free);
  gst_pad_add_probe(input, GST_PAD_PROBE_TYPE_BUFFER, on_packet, self, NULL);
  gst_pad_add_probe(input, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    on_event, self, NULL);
}
