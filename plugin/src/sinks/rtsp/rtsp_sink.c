/* rtspserversink serves H.264 and AAC to RTSP clients, over TCP or UDP.
 *
 *   gst-launch-1.0 videotestsrc is-live=true ! x264enc tune=zerolatency key-int-max=60 \
 *     ! h264parse ! queue ! rtspserversink port=8554 path=/live
 *
 * Sinks in one process that have the same host and port share it, each with a path of its own.
 * Once it listens it posts the element message "rtsp-listening" with host, port, path and url. */
#include "rtsp_sink.h"

#include "common/element.h"
#include "common/log.h"
#include "common/properties.h"
#include "rtsp_server.h"

#include <string.h>

struct _GstRtspServerSink {
  GstpipeBroadcastSink parent;
  GMutex lock; /* guards both fields */
  RtspOptions options;
  RtspServer *server;
};

G_DEFINE_TYPE(GstRtspServerSink, rtsp_sink, broadcast_sink_get_type())

enum { PROP_HOST = 1, PROP_PORT, PROP_PATH, PROP_USER, PROP_PASSWORD, PROP_TIMESTAMP_OFFSET };

static GstStructure *describe(const RtspOptions *options, gint port) {
  gboolean ipv6 = strchr(options->host, ':') != NULL;
  g_autofree gchar *url = g_strdup_printf("rtsp://%s%s%s:%d%s", ipv6 ? "[" : "", options->host,
                                          ipv6 ? "]" : "", port, options->path);
  return gst_structure_new("rtsp-listening", "host", G_TYPE_STRING, options->host, "port",
                           G_TYPE_INT, port, "path", G_TYPE_STRING, options->path, "url",
                           G_TYPE_STRING, url, NULL);
}

static gboolean start(GstpipeBroadcastSink *sink, GstpipeBroadcast *broadcast) {
  GstRtspServerSink *self = GST_RTSP_SINK(sink);
  g_autoptr(GError) error = NULL;
  g_mutex_lock(&self->lock);
  self->server = rtsp_server_start(GST_ELEMENT(self), &self->options, broadcast, &error);
  GstStructure *news =
      self->server ? describe(&self->options, rtsp_server_port(self->server)) : NULL;
  if (news)
    log_info(self, "Listening at %s, %s", gst_structure_get_string(news, "url"),
             self->options.user ? "for viewers that log in" : "for anyone");
  g_mutex_unlock(&self->lock);
  if (news)
    gst_element_post_message(GST_ELEMENT(self), gst_message_new_element(GST_OBJECT(self), news));
  else
    element_post_error(self, error);
  return !error;
}

static void stop(GstpipeBroadcastSink *sink, G_GNUC_UNUSED GstpipeBroadcast *broadcast) {
  GstRtspServerSink *self = GST_RTSP_SINK(sink);
  g_mutex_lock(&self->lock);
  RtspServer *server = g_steal_pointer(&self->server);
  g_mutex_unlock(&self->lock);
  rtsp_server_stop(server);
}

static gchar **string_property(GstRtspServerSink *self, guint id) {
  return id == PROP_HOST   ? &self->options.host
         : id == PROP_PATH ? &self->options.path
         : id == PROP_USER ? &self->options.user
                           : &self->options.password;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstRtspServerSink *self = GST_RTSP_SINK(object);
  g_mutex_lock(&self->lock);
  if (id == PROP_PORT)
    self->options.port = g_value_get_int(value);
  else if (id == PROP_TIMESTAMP_OFFSET)
    self->options.first_timestamp = g_value_get_int64(value);
  else
    property_set_string(string_property(self, id), value);
  g_mutex_unlock(&self->lock);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstRtspServerSink *self = GST_RTSP_SINK(object);
  g_mutex_lock(&self->lock);
  if (id == PROP_PORT)
    g_value_set_int(value, self->server ? rtsp_server_port(self->server) : self->options.port);
  else if (id == PROP_TIMESTAMP_OFFSET)
    g_value_set_int64(value, self->options.first_timestamp);
  else
    g_value_set_string(value, *string_property(self, id));
  g_mutex_unlock(&self->lock);
}

static void finalize(GObject *object) {
  GstRtspServerSink *self = GST_RTSP_SINK(object);
  g_free(self->options.host);
  g_free(self->options.path);
  g_free(self->options.user);
  g_free(self->options.password);
  g_mutex_clear(&self->lock);
  G_OBJECT_CLASS(rtsp_sink_parent_class)->finalize(object);
}

static void rtsp_sink_class_init(GstRtspServerSinkClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  GSTPIPE_BROADCAST_SINK_CLASS(klass)->start = start;
  GSTPIPE_BROADCAST_SINK_CLASS(klass)->stop = stop;

  const GParamFlags flags = PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT;
  GParamSpec *specs[] = {
      [PROP_HOST] = g_param_spec_string(
          "host", "Host", "Address to listen on; 0.0.0.0 is every interface", "127.0.0.1", flags),
      [PROP_PORT] = g_param_spec_int(
          "port", "Port", "TCP port; 0 picks a free one, which can be read while it serves", 0,
          G_MAXUINT16, 8554, flags),
      [PROP_PATH] = g_param_spec_string("path", "Path", "Path of the stream's URL", "/live", flags),
      [PROP_USER] =
          g_param_spec_string("user", "User", "User name that clients must give", NULL, flags),
      [PROP_PASSWORD] = g_param_spec_string(
          "password", "Password", "Password that clients must give", NULL, PROPERTY_SECRET),
      [PROP_TIMESTAMP_OFFSET] = g_param_spec_int64(
          "timestamp-offset", "Timestamp offset",
          "First RTP timestamp of each client; -1 picks at random", -1, G_MAXUINT32 - 1, -1, flags),
  };
  for (guint id = 1; id < G_N_ELEMENTS(specs); id++)
    g_object_class_install_property(object_class, id, specs[id]);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(klass), "RTSP server", "Sink/Network",
                                        "Serves H.264 and AAC to RTSP clients", "gstpipe");
}

static void rtsp_sink_init(GstRtspServerSink *self) {
  g_mutex_init(&self->lock);
}
