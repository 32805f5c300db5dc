#include "clock_gaps.h"

#include <gst/base/gstadapter.h>

/* Blu-ray discs and camcorders put four more bytes between packets. */
enum { PACKET = 188, WIDE_PACKET = 192, SYNC = 0x47 };
/* In ticks of the clock. A pause longer than a join is one between recordings, and is well cut. */
enum { SECOND = 90000, LONGEST_KEPT = SECOND / 2, JOIN = 10 * SECOND };

/* Streaming thread. */
typedef struct {
  GstAdapter *unread;
  guint64 offset; /* of the next byte, if none is skipped */
  gint stream;    /* the ID of the packets whose clock is followed, or -1 */
  gint64 clock;
} Watch;

/* The time since the clock was last given, or 0 if this packet does not give it. */
static gint64 pause_before(Watch *watch, const guint8 *packet) {
  gboolean damaged = packet[1] & 0x80;
  gboolean has_clock = packet[3] & 0x20 && packet[4] >= 7 && packet[5] & 0x10;
  gint stream = GST_READ_UINT16_BE(packet + 1) & 0x1fff;
  if (damaged || !has_clock || (watch->stream >= 0 && stream != watch->stream))
    return 0;
  gint64 clock = GST_READ_UINT64_BE(packet + 6) >> 31;
  gint64 pause = watch->stream < 0 ? 0 : clock - watch->clock;
  watch->stream = stream;
  watch->clock = clock;
  return pause;
}

/* Reads the whole packets that have come, and gives the first pause that will be cut, or 0. */
static gint64 find_pause(Watch *watch) {
  gsize size = gst_adapter_available(watch->unread), at = 0;
  if (size <= WIDE_PACKET)
    return 0;
  const guint8 *bytes = gst_adapter_map(watch->unread, size);
  gint64 found = 0;
  while (found == 0 && at + WIDE_PACKET < size) {
    const guint8 *packet = bytes + at;
    gboolean is_packet = *packet == SYNC && (packet[PACKET] == SYNC || packet[WIDE_PACKET] == SYNC);
    gint64 pause = is_packet ? pause_before(watch, packet) : 0;
    found = pause > LONGEST_KEPT && pause <= JOIN ? pause : 0;
    at += is_packet ? PACKET : 1;
  }
  gst_adapter_unmap(watch->unread);
  gst_adapter_flush(watch->unread, at);
  return found;
}

static GstPadProbeReturn on_data(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Watch *watch = data;
  /* A stream that comes with times of its own goes by those. */
  if (GST_BUFFER_PTS_IS_VALID(info->data) && GST_PAD_MODE(pad) == GST_PAD_MODE_PUSH)
    return GST_PAD_PROBE_REMOVE;
  if (GST_BUFFER_OFFSET(info->data) != watch->offset) {
    gst_adapter_clear(watch->unread);
    watch->stream = -1;
  }
  watch->offset = GST_BUFFER_OFFSET(info->data);
  if (watch->offset != GST_BUFFER_OFFSET_NONE)
    watch->offset += gst_buffer_get_size(info->data);
  gst_adapter_push(watch->unread, gst_buffer_ref(info->data));
  gint64 pause = find_pause(watch);
  if (pause == 0)
    return GST_PAD_PROBE_OK;
  GST_ELEMENT_WARNING(GST_PAD_PARENT(pad), STREAM, DEMUX,
                      ("The transport stream's clock pauses for %d ms. Each such pause is cut to "
                       "500 ms, so what follows comes early. Remux the stream to MP4 first.",
                       (gint)(pause * 1000 / SECOND)),
                      (NULL));
  return GST_PAD_PROBE_REMOVE;
}

static void watch_free(gpointer data) {
  g_object_unref(((Watch *)data)->unread);
  g_free(data);
}

void clock_gaps_watch(GstElement *demuxer) {
  Watch *watch = g_new(Watch, 1);
  *watch = (Watch){.unread = gst_adapter_new(), .stream = -1};
  g_autoptr(GstPad) sink = gst_element_get_static_pad(demuxer, "sink");
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER, on_data, watch, watch_free);
}
