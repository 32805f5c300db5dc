/* retrysink sends H.264 and AAC to an RTMP or SRT server, and connects again when it is lost. An
 * outage never blocks or fails the pipeline. RTMP without audio gets silence.
 *
 *   gst-launch-1.0 videotestsrc is-live=true ! x264enc tune=zerolatency key-int-max=60 \
 *     ! h264parse ! queue ! retrysink uri=rtmp://127.0.0.1/live/key
 *
 * It posts the element messages "sink-connected" (target) and "sink-disconnected" (target, reason,
 * retry-in), and one warning for each outage. */
#include "retry_sink.h"

#include "common/element.h"
#include "common/properties.h"
#include "push_sender.h"

struct _GstRetrySink {
  GstpipeBroadcastSink parent;
  gchar *uri; /* the object lock guards this and the timeout */
  GstClockTime timeout;
  GstpipePushSender *sender;
};

G_DEFINE_TYPE(GstRetrySink, retry_sink, broadcast_sink_get_type())

enum { PROP_URI = 1, PROP_TIMEOUT };

static gboolean start(GstpipeBroadcastSink *sink, GstpipeBroadcast *broadcast) {
  GstRetrySink *self = GST_RETRY_SINK(sink);
  g_autoptr(GError) error = NULL;
  GST_OBJECT_LOCK(self);
  g_autoptr(PushTarget) target = push_target_new(self->uri, &error);
  GTimeSpan timeout = self->timeout / GST_USECOND;
  GST_OBJECT_UNLOCK(self);

  /* What no retry can cure is an error now. */
  g_autoptr(GstElement) trial = target ? push_target_build(target, TRUE, TRUE, &error) : NULL;
  if (!trial) {
    element_post_error(self, error);
    return FALSE;
  }
  self->sender = push_sender_start(GST_ELEMENT(self), broadcast, g_steal_pointer(&target), timeout);
  return TRUE;
}

static void stop(GstpipeBroadcastSink *sink, G_GNUC_UNUSED GstpipeBroadcast *broadcast) {
  GstRetrySink *self = GST_RETRY_SINK(sink);
  push_sender_stop(self->sender);
  g_clear_object(&self->sender);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstRetrySink *self = GST_RETRY_SINK(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_URI)
    property_set_string(&self->uri, value);
  else
    self->timeout = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstRetrySink *self = GST_RETRY_SINK(object);
  GST_OBJECT_LOCK(self);
  g_value_set_uint64(value, self->timeout);
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  g_free(GST_RETRY_SINK(object)->uri);
  G_OBJECT_CLASS(retry_sink_parent_class)->finalize(object);
}

static void retry_sink_class_init(GstRetrySinkClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  GSTPIPE_BROADCAST_SINK_CLASS(klass)->needs_reader = TRUE;
  GSTPIPE_BROADCAST_SINK_CLASS(klass)->start = start;
  GSTPIPE_BROADCAST_SINK_CLASS(klass)->stop = stop;

  g_object_class_install_property(object_class, PROP_URI,
                                  g_param_spec_string("uri", "URI",
                                                      "An rtmp://, rtmps:// or srt:// address",
                                                      NULL, PROPERTY_SECRET));
  g_object_class_install_property(
      object_class, PROP_TIMEOUT,
      g_param_spec_uint64("timeout", "Timeout",
                          "Nanoseconds that a server may take no data before a new attempt",
                          100 * GST_MSECOND, G_MAXINT64, 10 * GST_SECOND,
                          PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT));
  gst_element_class_set_static_metadata(
      GST_ELEMENT_CLASS(klass), "Reconnecting sink", "Sink/Network",
      "Sends H.264 and AAC over RTMP or SRT, and reconnects", "gstpipe");
}

static void retry_sink_init(G_GNUC_UNUSED GstRetrySink *self) {}
