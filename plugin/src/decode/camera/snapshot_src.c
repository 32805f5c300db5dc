/* snapshotsrc: live video from an address that gives one picture each time that it is asked. Each
 * fetch is a pipeline of its own, so one that fails or hangs can be left and made again.
 *
 *   gst-launch-1.0 snapshotsrc uri=http://camera.local/snapshot.jpg every=2000 \
 *     ! videoconvert ! autovideosink
 */
#include "snapshot_src.h"

#include "common/element.h"
#include "common/launch.h"
#include "common/live_pause.h"
#include "common/log.h"
#include "common/properties.h"
#include "common/secrets.h"
#include "loss.h"

#include <gst/base/gstpushsrc.h>

#define FETCH "mediaurisrc name=source ! nvmmdownload ! video/x-raw ! fakesink name=sink"
/* The longest that a stop, or a picture that has come, goes unnoticed. */
#define SLICE (20 * GST_MSECOND)
/* How long a fetch may take where there is no timeout. */
#define PATIENCE (5 * GST_SECOND)

typedef struct {
  GstPushSrc parent;
  /* Set while stopped. */
  gchar *uri, *tls;
  guint every, repeat, timeout;
  gint unlocked; /* atomic */

  /* The streaming thread's. Times are running times. */
  GstElement *fetch;
  GstSample *picture;
  gboolean is_new;
  GstClockTimeDiff asked, next_fetch, next_frame;
  GstClockTimeDiff failing_since; /* -1 while pictures come */
} GstSnapshotSrc;

typedef GstPushSrcClass GstSnapshotSrcClass;

G_DEFINE_TYPE(GstSnapshotSrc, snapshot_src, GST_TYPE_PUSH_SRC)

enum { PROP_URI = 1, PROP_TLS, PROP_EVERY, PROP_REPEAT, PROP_TIMEOUT };

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw"));

static void end_fetch(GstSnapshotSrc *self) {
  if (self->fetch)
    gst_element_set_state(self->fetch, GST_STATE_NULL);
  g_clear_pointer(&self->fetch, gst_object_unref);
}

/* The next time of a series, which leaves out those that have passed. */
static GstClockTimeDiff after(GstClockTimeDiff last, guint step_ms, GstClockTimeDiff now) {
  GstClockTimeDiff step = step_ms * GST_MSECOND;
  return last + step > now ? last + step : now + step;
}

static gboolean begin_fetch(GstSnapshotSrc *self, GstClockTimeDiff now, GError **error) {
  self->asked = now;
  self->next_fetch = after(self->next_fetch, self->every, now);
  if (!(self->fetch = launch_parse_pipeline(FETCH, error)))
    return FALSE;
  g_autoptr(GstElement) source = gst_bin_get_by_name(GST_BIN(self->fetch), "source");
  g_object_set(source, "uri", self->uri, "tls", self->tls, NULL);
  gst_element_set_state(self->fetch, GST_STATE_PAUSED);
  return TRUE;
}

static void take_picture(GstSnapshotSrc *self) {
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(self->fetch), "sink");
  GstSample *sample = NULL;
  g_object_get(sink, "last-sample", &sample, NULL);
  if (!sample)
    return;
  g_clear_pointer(&self->picture, gst_sample_unref);
  self->picture = sample;
  self->is_new = TRUE;
  self->failing_since = -1;
}

/* Waits a slice for the fetch to end. */
static void follow_fetch(GstSnapshotSrc *self, GstClockTimeDiff now, GError **error) {
  g_autoptr(GstBus) bus = gst_element_get_bus(self->fetch);
  g_autoptr(GstMessage) message =
      gst_bus_timed_pop_filtered(bus, SLICE, GST_MESSAGE_ASYNC_DONE | GST_MESSAGE_ERROR);
  GstClockTimeDiff patience = self->timeout ? self->timeout * GST_MSECOND : PATIENCE;
  if (!message && now - self->asked < patience)
    return;
  if (!message)
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, "No picture came within %g s",
                (gdouble)patience / GST_SECOND);
  else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
    gst_message_parse_error(message, error, NULL);
  else
    take_picture(self);
  end_fetch(self);
}

/* A miss is got over for as long as the timeout. A refused login is never tried twice. */
static GstFlowReturn fail(GstSnapshotSrc *self, GError *error, GstClockTimeDiff now) {
  /* That is all that souphttpsrc says of a connection that fails. */
  gboolean is_vague = g_error_matches(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED);
  g_autofree gchar *said = is_vague ? g_strdup("Could not establish connection to the server")
                                    : secrets_hide_uri(self->uri, error->message);
  if (!self->picture || !self->timeout) {
    gst_element_message_full(GST_ELEMENT(self), GST_MESSAGE_ERROR, error->domain, error->code,
                             g_steal_pointer(&said), NULL, __FILE__, GST_FUNCTION, __LINE__);
    return GST_FLOW_ERROR;
  }
  log_warning(self, "Missed a picture: %s", said);
  if (self->failing_since < 0)
    self->failing_since = self->asked;
  if (now - self->failing_since < (GstClockTimeDiff)(self->timeout * GST_MSECOND) &&
      !g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED))
    return GST_FLOW_OK;
  g_autofree gchar *cause = g_strdup_printf("it gives no more pictures (%s)", said);
  loss_post(self, self->uri, cause);
  return GST_FLOW_EOS;
}

static GstFlowReturn give_frame(GstSnapshotSrc *self, GstClockTimeDiff now, GstBuffer **buffer) {
  guint period = self->repeat ? self->repeat : self->every;
  gint common = gst_util_greatest_common_divisor(1000, period);
  g_autoptr(GstCaps) caps = gst_caps_copy(gst_sample_get_caps(self->picture));
  gst_caps_set_simple(caps, "framerate", GST_TYPE_FRACTION, 1000 / common, period / common, NULL);
  if (!gst_base_src_set_caps(GST_BASE_SRC(self), caps))
    return GST_FLOW_NOT_NEGOTIATED;
  self->next_frame = after(self->next_frame, period, now);
  self->is_new = FALSE;
  *buffer = gst_buffer_copy(gst_sample_get_buffer(self->picture));
  GST_BUFFER_FLAG_UNSET(*buffer, GST_BUFFER_FLAG_DISCONT);
  GST_BUFFER_PTS(*buffer) = GST_BUFFER_DTS(*buffer) =
      self->repeat ? self->next_frame - period * GST_MSECOND : now;
  GST_BUFFER_DURATION(*buffer) = period * GST_MSECOND;
  return GST_FLOW_OK;
}

static GstFlowReturn create(GstPushSrc *source, GstBuffer **buffer) {
  GstSnapshotSrc *self = (GstSnapshotSrc *)source;
  GstFlowReturn flow = GST_FLOW_OK;
  while (flow == GST_FLOW_OK) {
    if (g_atomic_int_get(&self->unlocked))
      return GST_FLOW_FLUSHING;
    if ((flow = gst_base_src_wait_playing(GST_BASE_SRC(self))) != GST_FLOW_OK)
      break;
    GstClockTimeDiff now = MAX(element_running_time(GST_ELEMENT(self)), 0);
    if (self->picture && (self->repeat ? now >= self->next_frame : self->is_new))
      return give_frame(self, now, buffer);
    g_autoptr(GError) error = NULL;
    if (self->fetch)
      follow_fetch(self, now, &error);
    else if (now >= self->next_fetch)
      begin_fetch(self, now, &error);
    else
      g_usleep(GST_TIME_AS_USECONDS(MIN(SLICE, self->next_fetch - now)));
    if (error)
      flow = fail(self, error, now);
  }
  return flow;
}

static gboolean start(GstBaseSrc *base) {
  GstSnapshotSrc *self = (GstSnapshotSrc *)base;
  self->next_fetch = self->next_frame = 0;
  self->failing_since = -1;
  if (!self->uri)
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("Give it a uri."), (NULL));
  log_info(self, "Fetching a picture every %u ms", self->every);
  return self->uri != NULL;
}

static gboolean stop(GstBaseSrc *base) {
  GstSnapshotSrc *self = (GstSnapshotSrc *)base;
  end_fetch(self);
  g_clear_pointer(&self->picture, gst_sample_unref);
  return TRUE;
}

/* The caps are those of each picture. */
static gboolean negotiate(G_GNUC_UNUSED GstBaseSrc *base) {
  return TRUE;
}

static gboolean unlock(GstBaseSrc *base) {
  if (!live_pause_is_cause(base))
    g_atomic_int_set(&((GstSnapshotSrc *)base)->unlocked, TRUE);
  return TRUE;
}

static gboolean unlock_stop(GstBaseSrc *base) {
  g_atomic_int_set(&((GstSnapshotSrc *)base)->unlocked, FALSE);
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  return live_pause_change_state(snapshot_src_parent_class, element, change);
}

static guint *number_of(GstSnapshotSrc *self, guint id) {
  return id == PROP_EVERY ? &self->every : id == PROP_REPEAT ? &self->repeat : &self->timeout;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstSnapshotSrc *self = (GstSnapshotSrc *)object;
  if (G_VALUE_HOLDS_STRING(value))
    property_set_string(id == PROP_URI ? &self->uri : &self->tls, value);
  else
    *number_of(self, id) = g_value_get_uint(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstSnapshotSrc *self = (GstSnapshotSrc *)object;
  if (G_VALUE_HOLDS_STRING(value))
    g_value_set_string(value, id == PROP_URI ? self->uri : self->tls);
  else
    g_value_set_uint(value, *number_of(self, id));
}

static void finalize(GObject *object) {
  GstSnapshotSrc *self = (GstSnapshotSrc *)object;
  g_free(self->uri);
  g_free(self->tls);
  G_OBJECT_CLASS(snapshot_src_parent_class)->finalize(object);
}

static void snapshot_src_class_init(GstSnapshotSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(object, PROP_URI,
                                  g_param_spec_string("uri", "URI", "The address of the picture",
                                                      NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_TLS,
      g_param_spec_string("tls", "TLS", "A PEM file with a certificate to trust, or \"insecure\"",
                          NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(object, PROP_EVERY,
                                  g_param_spec_uint("every", "Every",
                                                    "Milliseconds from one request to the next", 1,
                                                    G_MAXINT, 1000, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_REPEAT,
      g_param_spec_uint("repeat", "Repeat",
                        "Milliseconds from one frame to the next, each of the newest picture. With "
                        "0, each picture is one frame",
                        0, G_MAXINT, 0, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_TIMEOUT,
      g_param_spec_uint("timeout", "Timeout",
                        "Milliseconds of failed requests after which it warns and ends. With 0, "
                        "the first is an error",
                        0, G_MAXINT, 0, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Snapshot source", "Source/Network/Video",
                                        "Fetches a picture again and again, as live video",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
  GstBaseSrcClass *base = GST_BASE_SRC_CLASS(class);
  base->start = start;
  base->stop = stop;
  base->negotiate = negotiate;
  base->unlock = unlock;
  base->unlock_stop = unlock_stop;
  class->create = create;
}

static void snapshot_src_init(GstSnapshotSrc *self) {
  self->every = 1000;
  gst_base_src_set_live(GST_BASE_SRC(self), TRUE);
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}
