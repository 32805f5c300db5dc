/* mediaurisrc: what mediadecodebin is to decodebin, for uridecodebin. It can also be told which
 * certificate to trust, and with a `timeout` it tells a live stream that is lost from one that
 * ends.
 *
 *   gst-launch-1.0 -e mediaurisrc uri=rtsps://camera.local/main tls=camera.pem timeout=10000 \
 *     ! videoconvert ! autovideosink
 */
#include "uri_src.h"

#include "camera/access.h"
#include "camera/arrival.h"
#include "camera/rtp_times.h"
#include "camera/trust.h"
#include "camera/watch.h"
#include "common/element.h"
#include "common/properties.h"
#include "decoder.h"

typedef struct {
  GstMediaDecoder parent;
  /* Set while stopped. */
  Access access;
  guint timeout;
  Watch *watch; /* only with a timeout */
  gint is_open; /* atomic: the decoder has found a stream, or the server's trust has been tried */
} GstMediaUriSrc;

typedef GstMediaDecoderClass GstMediaUriSrcClass;

G_DEFINE_TYPE(GstMediaUriSrc, media_uri_src, media_decoder_get_type())

enum { PROP_URI = 1, PROP_TLS, PROP_LATENCY, PROP_TIMEOUT, PROP_MENDS };

static gchar *uri_of(GstMediaUriSrc *self) {
  gchar *uri = NULL;
  if (self->parent.decoder)
    g_object_get(self->parent.decoder, "uri", &uri, NULL);
  return uri;
}

static void on_source(GstMediaUriSrc *self, GstElement *source, GstElement *decoder) {
  access_prepare_source(&self->access, decoder, source);
}

static void on_element_added(GstMediaUriSrc *self, G_GNUC_UNUSED GstBin *bin, GstElement *element) {
  access_prepare_element(&self->access, element);
  if (element_is_made_by(element, "multipartdemux"))
    arrival_times_attach(element);
}

static void on_pad_added(GstMediaUriSrc *self, GstPad *pad) {
  gboolean is_live = self->parent.is_rtsp || !self->parent.mends;
  /* A fallback, which is what has no timeout, times its frames by itself. */
  if (is_live && self->timeout && pad_carries(pad, "video/x-raw"))
    rtp_times_keep_rising(pad);
  g_atomic_int_set(&self->is_open, TRUE);
}

/* To a source, a server that is not trusted is one that cannot be reached. */
static gboolean names_distrust(GstMediaUriSrc *self, GstMessage *message) {
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_ERROR ||
      !g_atomic_int_compare_and_exchange(&self->is_open, FALSE, TRUE))
    return FALSE;
  g_autoptr(GError) error = NULL;
  gst_message_parse_error(message, &error, NULL);
  if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED))
    return FALSE;
  g_autofree gchar *uri = uri_of(self);
  g_autofree gchar *fault = uri ? trust_find_fault(uri, self->access.tls) : NULL;
  if (!fault)
    return FALSE;
  GST_ELEMENT_ERROR(self, RESOURCE, OPEN_READ, ("Cannot open the stream: %s", fault), (NULL));
  return TRUE;
}

static void handle_message(GstBin *bin, GstMessage *message) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)bin;
  if (access_would_spread(&self->access, message) || names_distrust(self, message) ||
      access_fail_if_refused(message) || (self->watch && watch_takes(self->watch, message)))
    gst_message_unref(message);
  else
    GST_BIN_CLASS(media_uri_src_parent_class)->handle_message(bin, message);
}

/* It is called with the state lock, which keeps the watch. */
static gboolean send_event(GstElement *element, GstEvent *event) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)element;
  if (self->watch && GST_EVENT_TYPE(event) == GST_EVENT_EOS)
    watch_expect_end(self->watch);
  return GST_ELEMENT_CLASS(media_uri_src_parent_class)->send_event(element, event);
}

/* Found out before any connection is begun. */
static gboolean can_read_certificate(GstMediaUriSrc *self) {
  g_autoptr(GError) error = NULL;
  G_GNUC_UNUSED g_autoptr(GTlsDatabase) trust =
      self->access.tls ? trust_new(self->access.tls, &error) : NULL;
  if (error)
    element_post_error(self, error);
  return !error;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)element;
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
    if (!can_read_certificate(self))
      return GST_STATE_CHANGE_FAILURE;
    g_autofree gchar *uri = uri_of(self);
    g_atomic_int_set(&self->is_open, FALSE);
    self->parent.is_rtsp = uri && g_ascii_strncasecmp(uri, "rtsp", 4) == 0;
    if (uri && self->timeout && !self->watch)
      self->watch = watch_start(element, self->parent.decoder, self->timeout);
  }
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(media_uri_src_parent_class)->change_state(element, change);
  if (GST_STATE_TRANSITION_NEXT(change) <= GST_STATE_READY)
    g_clear_pointer(&self->watch, watch_free);
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)object;
  if (id == PROP_URI && self->parent.decoder)
    g_object_set_property(G_OBJECT(self->parent.decoder), "uri", value);
  else if (id == PROP_TLS)
    property_set_string(&self->access.tls, value);
  else if (id == PROP_LATENCY)
    self->access.latency = g_value_get_int(value);
  else if (id == PROP_TIMEOUT)
    self->timeout = g_value_get_uint(value);
  else if (id == PROP_MENDS)
    self->parent.mends = g_value_get_boolean(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)object;
  if (id == PROP_URI)
    g_value_take_string(value, uri_of(self));
  else if (id == PROP_TLS)
    g_value_set_string(value, self->access.tls);
  else if (id == PROP_LATENCY)
    g_value_set_int(value, self->access.latency);
  else if (id == PROP_TIMEOUT)
    g_value_set_uint(value, self->timeout);
  else if (id == PROP_MENDS)
    g_value_set_boolean(value, self->parent.mends);
}

static void finalize(GObject *object) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)object;
  g_free(self->access.tls);
  G_OBJECT_CLASS(media_uri_src_parent_class)->finalize(object);
}

static void media_uri_src_class_init(GstMediaUriSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_URI,
      g_param_spec_string("uri", "URI", "The media to decode", NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_TLS,
      g_param_spec_string("tls", "TLS", "A PEM file with a certificate to trust, or \"insecure\"",
                          NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_LATENCY,
      g_param_spec_int("latency", "Latency",
                       "Milliseconds for which RTSP waits for late packets, or -1 for its default",
                       -1, G_MAXINT, -1, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_TIMEOUT,
      g_param_spec_uint("timeout", "Timeout",
                        "Milliseconds of silence after which a live stream is lost. At any loss it "
                        "warns, and ends in good order. With 0, nothing is watched",
                        0, G_MAXINT, 0, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_MENDS,
      g_param_spec_boolean("mends", "Mends",
                           "Work round the faults that demuxers have with files, which a live "
                           "stream has no need of",
                           TRUE, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Media URI decoder", "Generic/Bin/Decoder",
                                        "Decodes all of the video at a URI, and one audio track",
                                        "gstpipe");
  element->change_state = change_state;
  element->send_event = send_event;
  class->handle_message = handle_message;
}

static void media_uri_src_init(GstMediaUriSrc *self) {
  self->access.latency = -1;
  media_decoder_wrap(&self->parent, "uridecodebin");
  GstElement *decoder = self->parent.decoder;
  if (!decoder)
    return;
  /* After the handler of a fallback, which has a latency of its own. */
  g_signal_connect_data(decoder, "source-setup", G_CALLBACK(on_source), self, NULL,
                        G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_swapped(decoder, "deep-element-added", G_CALLBACK(on_element_added), self);
  g_signal_connect_swapped(decoder, "pad-added", G_CALLBACK(on_pad_added), self);
}
