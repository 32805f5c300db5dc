#include "broadcast_sink.h"

#include "common/log.h"
#include "track_sink.h"

#include <gst/base/gstbasesink.h>
#include <gst/video/video.h>

typedef struct {
  GstpipeBroadcast *broadcast;
  gboolean started;
} GstpipeBroadcastSinkPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(GstpipeBroadcastSink, broadcast_sink, GST_TYPE_BIN)

/* Both formats carry their headers in the caps, so every keyframe is a place to start. */
static GstStaticPadTemplate TEMPLATES[MEDIA_KINDS] = {
    GST_STATIC_PAD_TEMPLATE("video", GST_PAD_SINK, GST_PAD_REQUEST,
                            GST_STATIC_CAPS("video/x-h264,stream-format=avc,alignment=au")),
    GST_STATIC_PAD_TEMPLATE("audio", GST_PAD_SINK, GST_PAD_REQUEST,
                            GST_STATIC_CAPS("audio/mpeg,mpegversion={4,2},stream-format=raw")),
};

static GstpipeBroadcastSinkPrivate *private_of(gpointer self) {
  return broadcast_sink_get_instance_private(self);
}

static void on_buffer(GstBaseSink *pacer, GstBuffer *buffer, GstPad *pad, gpointer self) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  Packet packet = {.track = media_kind_named(GST_OBJECT_NAME(pacer)), caps, buffer};
  if (!caps || !packet_read_times(&packet, &pacer->segment))
    return;
  if (broadcast_write(private_of(self)->broadcast, packet))
    gst_pad_push_event(pad,
                       gst_video_event_new_upstream_force_key_unit(GST_CLOCK_TIME_NONE, TRUE, 0));
}

/* The AAC of MPEG-2 is that of MPEG-4 too, which is all that RTP's payloader takes. Before 1.18,
 * tsdemux calls all AAC MPEG-2. */
static GstPadProbeReturn call_it_mpeg4(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                       G_GNUC_UNUSED gpointer data) {
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *given;
    gst_event_parse_caps(event, &given);
    g_autoptr(GstCaps) caps = gst_caps_copy(given);
    gst_caps_set_simple(caps, "mpegversion", G_TYPE_INT, 4, NULL);
    GST_PAD_PROBE_INFO_DATA(info) = gst_event_new_caps(caps);
    gst_event_unref(event);
  }
  return GST_PAD_PROBE_OK;
}

/* Copied video with B-frames is decoded from before time zero, and a sink would drop those packets.
 * So they are moved to just after it. `data` holds the earliest time that the next may have. */
static GstPadProbeReturn decode_from_zero(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  GstClockTime *earliest = data;
  *earliest = MAX(*earliest, GST_BASE_SINK(GST_PAD_PARENT(pad))->segment.start);
  if (!GST_BUFFER_DTS_IS_VALID(info->data) || GST_BUFFER_DTS(info->data) >= *earliest)
    return GST_PAD_PROBE_REMOVE;
  info->data = gst_buffer_make_writable(info->data);
  GST_BUFFER_DTS(info->data) = *earliest;
  *earliest += GST_MSECOND;
  return GST_PAD_PROBE_OK;
}

/* A fakesink takes anything, so the request pad answers for the format. */
static gboolean on_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  g_autoptr(GstCaps) allowed = gst_pad_get_pad_template_caps(pad);
  GstCaps *asked;
  if (GST_QUERY_TYPE(query) != GST_QUERY_ACCEPT_CAPS)
    return gst_pad_query_default(pad, parent, query);
  gst_query_parse_accept_caps(query, &asked);
  gst_query_set_accept_caps_result(query, gst_caps_is_subset(asked, allowed));
  return TRUE;
}

static GstPad *request_new_pad(GstElement *element, GstPadTemplate *template,
                               G_GNUC_UNUSED const gchar *name, G_GNUC_UNUSED const GstCaps *caps) {
  GstpipeBroadcast *broadcast = private_of(element)->broadcast;
  MediaKind track = media_kind_named(GST_PAD_TEMPLATE_NAME_TEMPLATE(template));
  GstPad *target = track_sink_add(GST_BIN(element), template, TRUE);
  if (!target)
    return NULL;
  GstElement *pacer = GST_PAD_PARENT(target);
  g_object_set(pacer, "signal-handoffs", TRUE, NULL);
  g_signal_connect(pacer, "handoff", G_CALLBACK(on_buffer), element);
  if (track == MEDIA_AUDIO)
    gst_pad_add_probe(target, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, call_it_mpeg4, NULL, NULL);
  else
    gst_pad_add_probe(target, GST_PAD_PROBE_TYPE_BUFFER, decode_from_zero, g_new0(GstClockTime, 1),
                      g_free);

  GstPad *pad = gst_ghost_pad_new_from_template(media_kind_name(track), target, template);
  gst_pad_set_query_function(pad, on_query);
  gst_pad_set_active(pad, private_of(element)->started);
  broadcast_expect(broadcast, track, TRUE);
  gst_element_add_pad(element, pad);
  return pad;
}

static void release_pad(GstElement *element, GstPad *pad) {
  broadcast_expect(private_of(element)->broadcast, media_kind_named(GST_OBJECT_NAME(pad)), FALSE);
  track_sink_release(element, pad);
}

static gboolean post_message(GstElement *element, GstMessage *message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
    broadcast_end(private_of(element)->broadcast);
  return GST_ELEMENT_CLASS(broadcast_sink_parent_class)->post_message(element, message);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstpipeBroadcastSink *self = GSTPIPE_BROADCAST_SINK(element);
  GstpipeBroadcastSinkPrivate *private = private_of(self);
  gboolean starting = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  if (starting && !private->started) {
    private->started = GSTPIPE_BROADCAST_SINK_GET_CLASS(self)->start(self, private->broadcast);
    if (!private->started)
      return GST_STATE_CHANGE_FAILURE;
    broadcast_set_owner(private->broadcast, element);
  }
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(broadcast_sink_parent_class)->change_state(element, transition);
  if (private->started && (GST_STATE_TRANSITION_NEXT(transition) <= GST_STATE_READY ||
                           (starting && result == GST_STATE_CHANGE_FAILURE))) {
    GSTPIPE_BROADCAST_SINK_GET_CLASS(self)->stop(self, private->broadcast);
    broadcast_set_owner(private->broadcast, NULL);
    log_info(self, "Stopped");
    private->started = FALSE;
  }
  return result;
}

enum { PROP_READERS = 1, PROP_DROPPED };

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  BroadcastCounts counts = broadcast_counts(private_of(object)->broadcast);
  gboolean needs_reader = GSTPIPE_BROADCAST_SINK_GET_CLASS(object)->needs_reader;
  if (id == PROP_READERS)
    g_value_set_uint(value, counts.readers);
  else
    g_value_set_uint64(value, counts.lost + (needs_reader ? counts.unread : 0));
}

static void install_properties(GObjectClass *class) {
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  class->get_property = get_property;
  g_object_class_install_property(
      class, PROP_READERS,
      g_param_spec_uint("readers", "Readers", "How many viewers or connections it is sending to", 0,
                        G_MAXUINT, 0, flags));
  g_object_class_install_property(
      class, PROP_DROPPED,
      g_param_spec_uint64("dropped", "Dropped",
                          "Frames lost to an outage, or to a reader that fell behind", 0,
                          G_MAXUINT64, 0, flags));
}

static void finalize(GObject *object) {
  g_object_unref(private_of(object)->broadcast);
  G_OBJECT_CLASS(broadcast_sink_parent_class)->finalize(object);
}

static void broadcast_sink_class_init(GstpipeBroadcastSinkClass *klass) {
  GstElementClass *element_class = GST_ELEMENT_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  install_properties(G_OBJECT_CLASS(klass));
  element_class->request_new_pad = request_new_pad;
  element_class->release_pad = release_pad;
  element_class->post_message = post_message;
  element_class->change_state = change_state;
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    gst_element_class_add_static_pad_template(element_class, &TEMPLATES[track]);
}

static void broadcast_sink_init(GstpipeBroadcastSink *self) {
  private_of(self)->broadcast = broadcast_new();
  GST_OBJECT_FLAG_SET(self, GST_ELEMENT_FLAG_SINK);
}
