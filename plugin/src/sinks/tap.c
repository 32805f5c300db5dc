#include "tap.h"

typedef struct {
  gint packets, bytes; /* atomic */
} Backlog;

typedef struct {
  GstElement *source;
  GstCaps *caps;
  Backlog *backlog; /* owned by the source's pad, which may outlive the tap */
} Outlet;

struct Tap {
  Outlet outlets[MEDIA_KINDS];
  gboolean started, flowing;
  GstClockTimeDiff origin;
};

static GstPadProbeReturn on_taken(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Backlog *backlog = data;
  g_atomic_int_add(&backlog->packets, -1);
  g_atomic_int_add(&backlog->bytes, -(gint)gst_buffer_get_size(GST_PAD_PROBE_INFO_BUFFER(info)));
  return GST_PAD_PROBE_OK;
}

Tap *tap_new(GstBin *bin) {
  Tap *tap = g_new0(Tap, 1);
  for (MediaKind track = 0; track < MEDIA_KINDS; track++) {
    Outlet *outlet = &tap->outlets[track];
    outlet->source = gst_bin_get_by_name(bin, media_kind_name(track));
    if (!outlet->source)
      continue;
    g_object_set(outlet->source, "format", GST_FORMAT_TIME, "max-bytes", (guint64)0, "emit-signals",
                 FALSE, NULL);
    outlet->backlog = g_new0(Backlog, 1);
    g_autoptr(GstPad) pad = gst_element_get_static_pad(outlet->source, "src");
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, on_taken, outlet->backlog, g_free);
  }
  return tap;
}

void tap_free(Tap *tap) {
  for (MediaKind track = 0; track < MEDIA_KINDS; track++) {
    g_clear_object(&tap->outlets[track].source);
    gst_caps_replace(&tap->outlets[track].caps, NULL);
  }
  g_free(tap);
}

static gboolean holds_more_than(const Tap *tap, gint packets, gint bytes) {
  for (MediaKind track = 0; track < MEDIA_KINDS; track++) {
    Backlog *backlog = tap->outlets[track].backlog;
    if (backlog && (g_atomic_int_get(&backlog->packets) > packets ||
                    g_atomic_int_get(&backlog->bytes) > bytes))
      return TRUE;
  }
  return FALSE;
}

gboolean tap_has_backlog(const Tap *tap) {
  return holds_more_than(tap, 0, G_MAXINT);
}

gboolean tap_is_behind(const Tap *tap) {
  return tap->started && !tap->flowing;
}

void tap_write(Tap *tap, const Packet *packet) {
  if (tap->flowing)
    tap->flowing = !holds_more_than(tap, TAP_MAX_PACKETS, TAP_MAX_BYTES);
  else if (packet->entry)
    tap->flowing = !holds_more_than(tap, TAP_MAX_PACKETS / 4, TAP_MAX_BYTES / 4);
  if (!tap->flowing)
    return;
  if (!tap->started) {
    tap->started = TRUE;
    tap->origin = packet->dts;
  }

  Outlet *outlet = &tap->outlets[packet->track];
  if (!outlet->source || packet->dts < tap->origin)
    return;
  if (gst_caps_replace(&outlet->caps, packet->caps))
    g_object_set(outlet->source, "caps", packet->caps, NULL);

  g_autoptr(GstBuffer) buffer = gst_buffer_copy(packet->buffer); /* shares the bytes */
  GST_BUFFER_DTS(buffer) = packet->dts - tap->origin;
  GST_BUFFER_PTS(buffer) = MAX(packet->pts, packet->dts) - tap->origin;
  g_atomic_int_inc(&outlet->backlog->packets);
  g_atomic_int_add(&outlet->backlog->bytes, gst_buffer_get_size(buffer));
  GstFlowReturn ignored; /* a reader's failure is no concern of the writer */
  g_signal_emit_by_name(outlet->source, "push-buffer", buffer, &ignored);
}

void tap_end(Tap *tap) {
  GstFlowReturn ignored;
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    if (tap->outlets[track].source)
      g_signal_emit_by_name(tap->outlets[track].source, "end-of-stream", &ignored);
}

void tap_abort(Tap *tap) {
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    if (tap->outlets[track].source && !tap->outlets[track].caps)
      GST_ELEMENT_ERROR(tap->outlets[track].source, RESOURCE, CLOSE, ("The stream has stopped."),
                        (NULL));
}
