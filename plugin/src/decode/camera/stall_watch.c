/* stallwatch stands right behind a camera. If that has given a frame and then falls silent, it
 * warns, and has the camera end its stream in good order.
 *
 *   gst-launch-1.0 v4l2src ! stallwatch timeout=5000 ! fakesink
 */
#include "stall_watch.h"

#include "common/element.h"
#include "common/log.h"
#include "common/properties.h"
#include "loss.h"
#include "silence.h"

enum { PROP_TIMEOUT = 1 };

struct _GstStallWatch {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  Ticker *ticker;

  /* Object lock. Times are in milliseconds. */
  guint timeout, quiet;
  gboolean is_flowing;
};

G_DEFINE_TYPE(GstStallWatch, stall_watch, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  GstStallWatch *self = GST_STALL_WATCH(parent);
  GST_OBJECT_LOCK(self);
  self->is_flowing = TRUE;
  self->quiet = 0;
  GST_OBJECT_UNLOCK(self);
  return gst_pad_push(self->srcpad, buffer);
}

static void end_camera(GstElement *element, G_GNUC_UNUSED gpointer data) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(GST_STALL_WATCH(element)->sinkpad);
  g_autoptr(GstElement) camera = peer ? gst_pad_get_parent_element(peer) : NULL;
  if (camera)
    gst_element_send_event(camera, gst_event_new_eos());
}

static void tick(gpointer data) {
  GstStallWatch *self = data;
  gboolean counts = !GST_PAD_IS_EOS(self->sinkpad) && silence_counts(data, self->srcpad);
  GST_OBJECT_LOCK(self);
  guint timeout = self->timeout;
  self->quiet = counts && self->is_flowing ? self->quiet + TICK_MS : 0;
  gboolean is_lost = self->quiet >= timeout;
  self->is_flowing &= !is_lost;
  GST_OBJECT_UNLOCK(self);
  if (!is_lost)
    return;
  g_autofree gchar *cause = g_strdup_printf("nothing has come for %g s", timeout / 1000.0);
  loss_post_local(self, cause);
  gst_element_call_async(data, end_camera, NULL, NULL);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstStallWatch *self = GST_STALL_WATCH(element);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    g_clear_pointer(&self->ticker, ticker_free);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(stall_watch_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && result != GST_STATE_CHANGE_FAILURE) {
    log_info(self, "Allowing %u ms of silence", self->timeout);
    self->is_flowing = FALSE;
    self->ticker = ticker_start(tick, self);
  }
  return result;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  GST_STALL_WATCH(object)->timeout = g_value_get_uint(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_uint(value, GST_STALL_WATCH(object)->timeout);
  GST_OBJECT_UNLOCK(object);
}

static void stall_watch_class_init(GstStallWatchClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, PROP_TIMEOUT,
      g_param_spec_uint("timeout", "Timeout",
                        "Milliseconds of silence after which the camera is lost", 1, G_MAXINT,
                        10000, PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Stall watch", "Generic",
                                        "Ends the stream of a camera that falls silent", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void stall_watch_init(GstStallWatch *self) {
  self->srcpad = element_add_proxy_pad(self, &src_template);
  self->sinkpad = element_add_proxy_pad(self, &sink_template);
  gst_pad_set_chain_function(self->sinkpad, chain);
}
