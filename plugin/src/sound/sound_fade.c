/* soundfade: raises sound from silence at its start, and lowers it to silence at its end. Unless it
 * is told where the end is, it holds back as much as the fade out lasts, and so finds the true one.
 *
 *   gst-launch-1.0 filesrc location=a.mp3 ! decodebin ! audioconvert \
 *     ! soundfade in=1000000000 out=3000000000 ! audioconvert ! autoaudiosink
 */
#include "sound_fade.h"

#include "common/log.h"
#include "common/properties.h"
#include "samples.h"

enum { PROP_IN = 1, PROP_OUT, PROP_END, PROP_COUNT };

/* A buffer or a serialized event that is held back. */
typedef struct {
  GstMiniObject *item;
  SampleFormat format;
  GstClockTime duration;
} Held;

struct _GstSoundFade {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  guint64 times[PROP_COUNT]; /* by property; they change only while it is stopped */

  /* The streaming thread. */
  SampleFormat format;
  GstSegment segment;
  GstClockTime first_time; /* the stream time of the first segment, or none before that */
  GstClockTimeDiff shift;  /* from running time to the time since the start */
  gboolean has_begun, was_flushed;
  GQueue held;
  GstClockTime held_time;
};

G_DEFINE_TYPE(GstSoundFade, sound_fade, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, FLOAT_CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, FLOAT_CAPS);

/* Scales sample i by (`first` + i * `step`) / `span`, kept between 0 and 1. Takes the buffer. */
static GstBuffer *ramped(GstBuffer *buffer, SampleFormat format, gint64 first, gint step,
                         gint64 span) {
  gint64 count = samples_in(format, buffer);
  if (span == 0 || MIN(first, first + step * count) >= span)
    return buffer;
  buffer = gst_buffer_make_writable(buffer);
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READWRITE))
    return buffer;
  gfloat *value = (gfloat *)map.data;
  for (gint64 i = 0; i < count; i++) {
    gfloat gain = (gdouble)CLAMP(first + i * step, 0, span) / span;
    for (gint channel = 0; channel < format.channels; channel++)
      *value++ *= gain;
  }
  gst_buffer_unmap(buffer, &map);
  return buffer;
}

/* Fades a buffer that starts `left` samples before the end. */
static GstBuffer *faded_out(GstSoundFade *self, GstBuffer *buffer, SampleFormat format,
                            gint64 left) {
  return ramped(buffer, format, left - 1, -1, samples_at(format, self->times[PROP_OUT]));
}

/* Passes on what is too early to be faded, or at the end all that is held. */
static GstFlowReturn release(GstSoundFade *self, gboolean has_ended) {
  GstClockTime kept = self->times[PROP_END] > 0 || has_ended ? 0 : self->times[PROP_OUT];
  GstFlowReturn flow = GST_FLOW_OK;
  for (Held *next; flow == GST_FLOW_OK && (next = g_queue_peek_head(&self->held));) {
    if (GST_IS_BUFFER(next->item) && self->held_time - next->duration < kept)
      break;
    g_autofree Held *held = g_queue_pop_head(&self->held);
    gint64 left = samples_at(held->format, self->held_time);
    self->held_time -= held->duration;
    if (GST_IS_EVENT(held->item))
      gst_pad_push_event(self->srcpad, GST_EVENT(held->item));
    else if (has_ended)
      flow =
          gst_pad_push(self->srcpad, faded_out(self, GST_BUFFER(held->item), held->format, left));
    else
      flow = gst_pad_push(self->srcpad, GST_BUFFER(held->item));
  }
  return flow;
}

static GstFlowReturn hold(GstSoundFade *self, gpointer item, GstClockTime duration) {
  Held *held = g_new(Held, 1);
  *held = (Held){item, self->format, duration};
  g_queue_push_tail(&self->held, held);
  self->held_time += duration;
  return release(self, FALSE);
}

static void drop_held(GstSoundFade *self) {
  for (Held *held; (held = g_queue_pop_head(&self->held)); g_free(held))
    gst_mini_object_unref(held->item);
  self->held_time = 0;
}

static gboolean is_live(GstSoundFade *self) {
  g_autoptr(GstQuery) query = gst_query_new_latency();
  gboolean live = FALSE;
  if (gst_pad_peer_query(self->sinkpad, query))
    gst_query_parse_latency(query, &live, NULL, NULL);
  return live;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  GstSoundFade *self = GST_SOUND_FADE(parent);
  SampleFormat format = self->format;
  if (format.rate == 0) {
    gst_buffer_unref(buffer);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  GstClockTime time =
      self->segment.format == GST_FORMAT_TIME
          ? gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer))
          : GST_CLOCK_TIME_NONE;
  if (GST_CLOCK_TIME_IS_VALID(time)) {
    /* A live stream starts whenever its first data comes. */
    if (!self->has_begun && is_live(self))
      self->shift = -time;
    self->has_begun = TRUE;
    gint64 first = samples_at(format, MAX(0, (GstClockTimeDiff)time + self->shift));
    buffer = ramped(buffer, format, first, 1, samples_at(format, self->times[PROP_IN]));
    if (self->times[PROP_END] > 0)
      buffer = faded_out(self, buffer, format, samples_at(format, self->times[PROP_END]) - first);
  }
  return hold(self, buffer, samples_time(format, samples_in(format, buffer)));
}

/* A seek starts running time anew, and the fades stay where they were. */
static void follow_segment(GstSoundFade *self, GstEvent *event) {
  gst_event_copy_segment(event, &self->segment);
  if (!GST_CLOCK_TIME_IS_VALID(self->first_time))
    self->first_time = self->segment.time;
  else if (self->was_flushed)
    self->shift = GST_CLOCK_DIFF(self->first_time, self->segment.time);
  self->was_flushed = FALSE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstSoundFade *self = GST_SOUND_FADE(parent);
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_FLUSH_STOP) {
    drop_held(self);
    self->was_flushed = TRUE;
  }
  if (type == GST_EVENT_EOS) {
    log_info(self, "Fading out the last %" GST_TIME_FORMAT,
             GST_TIME_ARGS(MIN(self->held_time, self->times[PROP_OUT])));
    release(self, TRUE);
  }
  if (type == GST_EVENT_CAPS)
    self->format = samples_format(event);
  if (type == GST_EVENT_SEGMENT)
    follow_segment(self, event);
  if (!GST_EVENT_IS_SERIALIZED(event) || type == GST_EVENT_EOS || self->held.length == 0)
    return gst_pad_event_default(pad, parent, event);
  /* A gap counts as sound, since a muxer waits for it as it does for sound. */
  GstClockTime duration = 0;
  if (type == GST_EVENT_GAP)
    gst_event_parse_gap(event, NULL, &duration);
  hold(self, event, GST_CLOCK_TIME_IS_VALID(duration) ? duration : 0);
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstSoundFade *self = GST_SOUND_FADE(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    self->first_time = GST_CLOCK_TIME_NONE;
    self->shift = 0;
    self->has_begun = self->was_flushed = FALSE;
  }
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(sound_fade_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    drop_held(self);
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_SOUND_FADE(object)->times[id] = g_value_get_uint64(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_uint64(value, GST_SOUND_FADE(object)->times[id]);
}

static void install_time(GObjectClass *object, guint id, const gchar *name, const gchar *about) {
  g_object_class_install_property(
      object, id, g_param_spec_uint64(name, name, about, 0, G_MAXINT64, 0, PROPERTY_WHILE_STOPPED));
}

static void sound_fade_class_init(GstSoundFadeClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  install_time(object, PROP_IN, "in", "Nanoseconds that the fade in lasts");
  install_time(object, PROP_OUT, "out", "Nanoseconds that the fade out lasts");
  install_time(object, PROP_END, "end",
               "Where the fade out ends, in nanoseconds. With 0, it ends on the last sample");
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Sound fade", "Filter/Effect/Audio",
                                        "Fades sound in and out", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void sound_fade_init(GstSoundFade *self) {
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  GST_PAD_SET_PROXY_CAPS(self->sinkpad);
  GST_PAD_SET_PROXY_CAPS(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
