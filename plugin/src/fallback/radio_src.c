/* radiosrc plays an endless stream of sound as one unbroken live stream, with silence wherever it
 * is down. It is feedswitch with no picture: the same supervisor reconnects it, and the same
 * playout times it.
 *
 *   gst-launch-1.0 radiosrc feed="uridecodebin uri=http://radio.local/live.mp3" ! autoaudiosink
 */
#include "radio_src.h"

#include "common/element.h"
#include "common/lock.h"
#include "common/log.h"
#include "common/properties.h"
#include "common/secrets.h"
#include "description.h"
#include "format.h"
#include "supervisor.h"
#include "tick_src.h"

struct _RadioSrc {
  GstBin parent;
  FeedPlayout *playout;
  gint heard; /* Atomic. */

  GMutex lock;
  gchar *feed;
  gboolean loop;
  gchar *description;         /* The feed as it was at the start. */
  FeedSupervisor *supervisor; /* While PLAYING. */
};

enum { PROP_FEED = 1, PROP_LOOP, PROP_HEARD, PROP_BUFFERED };

G_DEFINE_TYPE(RadioSrc, radio_src, GST_TYPE_BIN)

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(SWITCH_AUDIO_CAPS));

static GstCaps *get_caps(G_GNUC_UNUSED gpointer data) {
  return gst_static_pad_template_get_caps(&src_template);
}

static gboolean is_ready(G_GNUC_UNUSED gpointer data) {
  return TRUE;
}

static GstBuffer *produce(guint64 tick, G_GNUC_UNUSED GstClockTime time, gpointer data) {
  RadioSrc *self = data;
  gboolean heard;
  GstBuffer *buffer = feed_playout_next_audio(self->playout, tick, &heard);
  if (heard != self->heard)
    log_info(self, heard ? "The radio is heard" : "The radio is silent");
  g_atomic_int_set(&self->heard, heard);
  return buffer;
}

static gboolean has_ended(GstClockTime time, gpointer data) {
  RadioSrc *self = data;
  LOCKED(self);
  return self->supervisor && feed_supervisor_has_finished(self->supervisor) &&
         feed_playout_remaining(self->playout, time) == 0;
}

static const TickFuncs funcs = {get_caps, is_ready, produce, has_ended};

static gboolean start(RadioSrc *self) {
  g_mutex_lock(&self->lock);
  g_free(self->description);
  self->description = g_strdup(self->feed ? self->feed : "");
  g_mutex_unlock(&self->lock);
  feed_playout_reset(self->playout);
  g_autoptr(GError) error = NULL;
  g_autoptr(GstElement) pipeline = feed_description_parse(self->description, MEDIA_AUDIO, &error);
  if (!pipeline)
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("Cannot use the feed: %s", error->message),
                      (NULL));
  return pipeline != NULL;
}

static void connect_feed(RadioSrc *self) {
  LOCKED(self);
  FeedTarget target = {GST_ELEMENT(self), self->playout, self->description,       "the radio",
                       .audio = TRUE,     .radio = TRUE, .file_ends = !self->loop};
  if (!self->supervisor)
    self->supervisor = feed_supervisor_start(&target, 0);
}

static void disconnect_feed(RadioSrc *self) {
  g_mutex_lock(&self->lock);
  FeedSupervisor *supervisor = g_steal_pointer(&self->supervisor);
  g_mutex_unlock(&self->lock);
  g_clear_pointer(&supervisor, feed_supervisor_free);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  RadioSrc *self = RADIO_SRC(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !start(self))
    return GST_STATE_CHANGE_FAILURE;
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING)
    connect_feed(self);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(radio_src_parent_class)->change_state(element, transition);
  if (GST_STATE_TRANSITION_NEXT(transition) < GST_STATE_PLAYING)
    disconnect_feed(self);
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  RadioSrc *self = RADIO_SRC(object);
  LOCKED(self);
  if (id == PROP_FEED)
    property_set_string(&self->feed, value);
  else
    self->loop = g_value_get_boolean(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  RadioSrc *self = RADIO_SRC(object);
  LOCKED(self);
  if (id == PROP_FEED)
    g_value_take_string(value, self->feed ? secrets_hide_description(self->feed) : NULL);
  else if (id == PROP_BUFFERED)
    g_value_set_uint(value,
                     GST_TIME_AS_MSECONDS(feed_playout_remaining(
                         self->playout, element_running_time(GST_ELEMENT(self)) + RADIO_AHEAD)));
  else
    g_value_set_boolean(value, id == PROP_LOOP ? self->loop : g_atomic_int_get(&self->heard));
}

static void finalize(GObject *object) {
  RadioSrc *self = RADIO_SRC(object);
  disconnect_feed(self);
  feed_playout_free(self->playout);
  g_mutex_clear(&self->lock);
  g_free(self->description);
  g_free(self->feed);
  G_OBJECT_CLASS(radio_src_parent_class)->finalize(object);
}

static void radio_src_class_init(RadioSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_FEED,
      g_param_spec_string("feed", "Feed",
                          "Launch description that leaves audio on an unlinked pad (reads back "
                          "with its secrets hidden)",
                          NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_LOOP,
      g_param_spec_boolean("loop", "Loop", "Start again even at the end of a file over HTTP", FALSE,
                           PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_HEARD,
      g_param_spec_boolean("heard", "Heard",
                           "Whether the feed is playing, and not silence in its place", FALSE,
                           G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property(
      object, PROP_BUFFERED,
      g_param_spec_uint("buffered", "Buffered",
                        "Milliseconds until the sound that has come runs out", 0, G_MAXUINT, 0,
                        G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  GstElementClass *element = GST_ELEMENT_CLASS(class);
  element->change_state = change_state;
  gst_element_class_add_static_pad_template(element, &src_template);
  gst_element_class_set_static_metadata(
      element, "Internet radio", "Source/Audio",
      "Plays an endless stream of sound, reconnects it, and gives silence in the gaps", "gstpipe");
}

static void radio_src_init(RadioSrc *self) {
  g_mutex_init(&self->lock);
  self->playout = feed_playout_new_radio(GST_ELEMENT(self));
  GstpipeTickSrc *output = tick_src_new("audio", &funcs, self);
  tick_src_set_rate(output, SWITCH_AUDIO_TICKS, 1);
  tick_src_set_ahead(output, RADIO_AHEAD);
  tick_src_add_to(output, GST_BIN(self), "src");
}
