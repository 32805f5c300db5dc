/* retrysink sends H.264 and AAC to an RTMP or SRT server, and connects again when it is lost. An
 * outage never blocks or fails the pipeline. RTMP without audio gets silence.
 *
 *   gst-launch-1.0 videotestsrc is-live=true ! x264enc tune=zerolatency key-int-max=60 \
 *     ! h264parse ! queue ! retrysink uri=rtmp://127.0.0.1/live/key
 *
 * It posts the element messages "sink-connected" (target) and "sink-disconnected" (target, reason,
 * retry-in), and one warning for each outage. */
#include "elements.h"
#include "feed_sink.h"
#include "retry_sender.h"

G_DECLARE_FINAL_TYPE(ServeRetrySink, serve_retry_sink, SERVE, RETRY_SINK, ServeFeedSink)

struct _ServeRetrySink {
  ServeFeedSink parent;
  gchar *uri; /* the object lock guards this and the timeout */
  GstClockTime timeout;
  ServeSender *sender;
};

G_DEFINE_TYPE(ServeRetrySink, serve_retry_sink, serve_feed_sink_get_type())

enum { PROP_URI = 1, PROP_TIMEOUT };

static gboolean start(ServeFeedSink *sink, ServeFeed *feed) {
  ServeRetrySink *self = SERVE_RETRY_SINK(sink);
  g_autoptr(GError) error = NULL;
  GST_OBJECT_LOCK(self);
  g_autoptr(ServeTarget) target = serve_target_new(self->uri, &error);
  GTimeSpan timeout = self->timeout / GST_USECOND;
  GST_OBJECT_UNLOCK(self);

  /* What no retry can cure is an error now. */
  g_autoptr(GstElement) trial = target ? serve_target_build(target, TRUE, TRUE, &error) : NULL;
  if (!trial) {
    serve_post_error(self, error);
    return FALSE;
  }
  self->sender = serve_sender_start(GST_ELEMENT(self), feed, g_steal_pointer(&target), timeout);
  return TRUE;
}

static void stop(ServeFeedSink *sink, G_GNUC_UNUSED ServeFeed *feed) {
  ServeRetrySink *self = SERVE_RETRY_SINK(sink);
  serve_sender_stop(self->sender);
  g_clear_object(&self->sender);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  ServeRetrySink *self = SERVE_RETRY_SINK(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_URI)
    serve_set_string(&self->uri, value);
  else
    self->timeout = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  ServeRetrySink *self = SERVE_RETRY_SINK(object);
  GST_OBJECT_LOCK(self);
  g_value_set_uint64(value, self->timeout);
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  g_free(SERVE_RETRY_SINK(object)->uri);
  G_OBJECT_CLASS(serve_retry_sink_parent_class)->finalize(object);
}

static void serve_retry_sink_class_init(ServeRetrySinkClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  SERVE_FEED_SINK_CLASS(klass)->start = start;
  SERVE_FEED_SINK_CLASS(klass)->stop = stop;

  g_object_class_install_property(object_class, PROP_URI,
                                  g_param_spec_string("uri", "URI",
                                                      "An rtmp://, rtmps:// or srt:// address",
                                                      NULL, SERVE_SECRET));
  g_object_class_install_property(
      object_class, PROP_TIMEOUT,
      g_param_spec_uint64(
          "timeout", "Timeout", "Nanoseconds that a server may take no data before a new attempt",
          100 * GST_MSECOND, G_MAXINT64, 10 * GST_SECOND, SERVE_SETTING | G_PARAM_CONSTRUCT));
  gst_element_class_set_static_metadata(
      GST_ELEMENT_CLASS(klass), "Reconnecting sink", "Sink/Network",
      "Sends H.264 and AAC over RTMP or SRT, and reconnects", "gstpipe");
}

static void serve_retry_sink_init(G_GNUC_UNUSED ServeRetrySink *self) {}
