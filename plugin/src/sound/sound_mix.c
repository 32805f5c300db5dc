/* soundmix: adds the sound at `added` to that at `sink`, which sets the time and the length. Both
 * must have one format. Unlike audiomixer, it never clips, and it can duck the added sound.
 *
 *   gst-launch-1.0 audiotestsrc wave=ticks ! soundmix name=m duck=true ! autoaudiosink \
 *     audiotestsrc freq=220 ! m.added
 */
#include "sound_mix.h"

#include "common/log.h"
#include "common/properties.h"
#include "dynamics.h"
#include "packet_line.h"
#include "pad_pair.h"
#include "sample_queue.h"

/* How long a live stream waits for added sound, as from a server, before it goes on without. */
#define LIVE_PATIENCE G_TIME_SPAN_SECOND

enum { PROP_AT = 1, PROP_DUCK, PROP_OUTLAST, PROP_LIVE };

struct _GstSoundMix {
  GstElement parent;
  PadPair pads;
  GstPad *added_pad;
  SampleQueue added;
  /* These change only while it is stopped. */
  GstClockTime at;
  gboolean ducks, outlasts, live;

  GstClockTime sought; /* where the last seek went; object lock */

  /* The streaming thread of `sink`. Places are in samples, from `origin`. */
  SampleFormat format;
  GstSegment in, out;  /* `out` has no format until it has been sent */
  GstClockTime origin; /* the running time at which it starts, or none until that is known */
  guint64 mixed, sent;
  GArray *unsent; /* floats, which the limiter is still to look ahead into */
  Ducker ducker;
  Limiter limiter;
};

G_DEFINE_TYPE(GstSoundMix, sound_mix, GST_TYPE_ELEMENT)

static GstStaticPadTemplate templates[] = {
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, FLOAT_CAPS),
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, FLOAT_CAPS),
    GST_STATIC_PAD_TEMPLATE("added", GST_PAD_SINK, GST_PAD_ALWAYS, FLOAT_CAPS),
};

static void reset(GstSoundMix *self) {
  gst_segment_init(&self->out, GST_FORMAT_UNDEFINED);
  self->origin = self->live ? GST_CLOCK_TIME_NONE : 0;
  self->mixed = self->sent = 0;
  g_array_set_size(self->unsent, 0);
  self->ducker = (Ducker){0};
  self->limiter = (Limiter){0};
  sample_queue_set(&self->added, &self->added.woken, FALSE);
}

/* Sends what has been mixed, but for the last `kept` samples. */
static GstFlowReturn send(GstSoundMix *self, gsize kept) {
  gsize known = self->mixed - self->sent;
  if (known <= kept)
    return GST_FLOW_OK;
  gsize count = known - kept, floats = count * self->format.channels;
  limiter_apply(&self->limiter, self->format, (gfloat *)self->unsent->data, count, known);
  GstBuffer *buffer = gst_buffer_new_allocate(NULL, floats * sizeof(gfloat), NULL);
  gst_buffer_fill(buffer, 0, self->unsent->data, floats * sizeof(gfloat));
  g_array_remove_range(self->unsent, 0, floats);
  GstClockTime start = samples_time(self->format, self->sent);
  self->sent += count;
  GST_BUFFER_PTS(buffer) = self->out.start + self->origin + start;
  GST_BUFFER_DURATION(buffer) = samples_time(self->format, self->sent) - start;
  return gst_pad_push(self->pads.src, buffer);
}

/* Mixes `count` samples of `own`, which is NULL for silence. Once its own sound `has_ended`, it
 * stops with EOS where the added sound does. */
static GstFlowReturn mix_block(GstSoundMix *self, const gfloat *own, gsize count,
                               gboolean has_ended) {
  gsize channels = self->format.channels, before = self->unsent->len;
  guint64 start = samples_at(self->format, self->at - MIN(self->at, self->out.start));
  gsize wait = MIN(count, start - MIN(start, self->mixed)), read = count - wait;
  g_array_set_size(self->unsent, before + count * channels);
  gfloat *sum = &g_array_index(self->unsent, gfloat, before);
  GstFlowReturn flow = sample_queue_read(&self->added, self->format, sum + wait * channels, &read,
                                         self->live ? LIVE_PATIENCE : 0);
  gsize given = flow != GST_FLOW_OK ? 0 : has_ended ? wait + read : count;
  if (self->ducks)
    ducker_apply(&self->ducker, self->format, own, sum, given);
  for (gsize i = 0; own && i < given * channels; i++)
    sum[i] += own[i];
  g_array_set_size(self->unsent, before + given * channels);
  self->mixed += given;
  if (flow == GST_FLOW_OK)
    flow = send(self, limiter_reach(self->format));
  return flow == GST_FLOW_OK && given < count ? GST_FLOW_EOS : flow;
}

static GstFlowReturn mix(GstSoundMix *self, const gfloat *own, guint64 count) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (guint64 done = 0; done < count && flow == GST_FLOW_OK; done += LONGEST_READ)
    flow = mix_block(self, own ? own + done * self->format.channels : NULL,
                     MIN(LONGEST_READ, count - done), FALSE);
  return flow;
}

/* How many samples after those that have been mixed a timestamp lies. Jitter counts as none. */
static gint64 distance_to(GstSoundMix *self, GstClockTime timestamp) {
  GstClockTime time = self->in.format == GST_FORMAT_TIME
                          ? gst_segment_to_running_time(&self->in, GST_FORMAT_TIME, timestamp)
                          : GST_CLOCK_TIME_NONE;
  if (!GST_CLOCK_TIME_IS_VALID(self->origin))
    self->origin = GST_CLOCK_TIME_IS_VALID(time) ? time : 0;
  if (!GST_CLOCK_TIME_IS_VALID(time))
    return 0;
  gint64 distance = samples_at(self->format, time - MIN(time, self->origin)) - self->mixed;
  gint64 jitter = self->mixed > 0 ? samples_at(self->format, SHORTEST_GAP) : 0;
  return ABS(distance) > jitter ? distance : 0;
}

static gboolean is_ready(GstSoundMix *self) {
  return self->format.rate > 0 && self->out.format == GST_FORMAT_TIME;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input) {
  GstSoundMix *self = GST_SOUND_MIX(parent);
  g_autoptr(GstBuffer) buffer = input;
  GstMapInfo map;
  if (!is_ready(self) || !gst_buffer_map(buffer, &map, GST_MAP_READ))
    return GST_FLOW_NOT_NEGOTIATED;
  gint64 count = samples_in(self->format, buffer);
  gint64 distance = distance_to(self, GST_BUFFER_PTS(buffer)), late = CLAMP(-distance, 0, count);
  GstFlowReturn flow = mix(self, NULL, MAX(0, distance));
  if (flow == GST_FLOW_OK)
    flow = mix(self, (gfloat *)map.data + late * self->format.channels, count - late);
  gst_buffer_unmap(buffer, &map);
  return flow;
}

static void fill_gap(GstSoundMix *self, GstEvent *gap) {
  GstClockTime start, duration;
  gst_event_parse_gap(gap, &start, &duration);
  gint64 distance = distance_to(self, start + (GST_CLOCK_TIME_IS_VALID(duration) ? duration : 0));
  mix(self, NULL, MAX(0, distance));
}

static void finish(GstSoundMix *self) {
  if (is_ready(self) && GST_CLOCK_TIME_IS_VALID(self->origin)) {
    while (self->outlasts && mix_block(self, NULL, LONGEST_READ, TRUE) == GST_FLOW_OK)
      continue;
    send(self, 0);
    log_info(self, "Ended at %" GST_TIME_FORMAT,
             GST_TIME_ARGS(samples_time(self->format, self->sent)));
  }
  sample_queue_set(&self->added, &self->added.closed, TRUE);
}

/* Only one segment goes on, which has no end. */
static gboolean set_segment(GstSoundMix *self, GstEvent *given) {
  gst_event_copy_segment(given, &self->in);
  if (self->out.format == GST_FORMAT_TIME)
    return TRUE;
  gst_segment_init(&self->out, GST_FORMAT_TIME);
  GST_OBJECT_LOCK(self);
  self->out.start = self->out.time = self->out.position = self->sought;
  GST_OBJECT_UNLOCK(self);
  GstEvent *event = gst_event_new_segment(&self->out);
  gst_event_set_seqnum(event, gst_event_get_seqnum(given));
  return gst_pad_push_event(self->pads.src, event);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *input) {
  GstSoundMix *self = GST_SOUND_MIX(parent);
  g_autoptr(GstEvent) event = input;
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_SEGMENT:
    return set_segment(self, event);
  case GST_EVENT_GAP:
    if (is_ready(self))
      fill_gap(self, event);
    return TRUE;
  case GST_EVENT_CAPS:
    if (self->mixed > 0)
      return samples_format(event).rate == self->format.rate &&
             samples_format(event).channels == self->format.channels;
    self->format = samples_format(event);
    break;
  case GST_EVENT_EOS:
    finish(self);
    break;
  case GST_EVENT_FLUSH_START:
    sample_queue_set(&self->added, &self->added.woken, TRUE);
    break;
  case GST_EVENT_FLUSH_STOP:
    reset(self);
    break;
  default:
    break;
  }
  return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}

static GstFlowReturn added_chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  return sample_queue_write(&GST_SOUND_MIX(parent)->added, buffer);
}

static gboolean added_event(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstEvent *event) {
  sample_queue_event(&GST_SOUND_MIX(parent)->added, event);
  return TRUE;
}

/* The added sound follows a seek, if it can. */
static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstSoundMix *self = GST_SOUND_MIX(parent);
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK)
    return gst_pad_event_default(pad, parent, event);
  gdouble rate;
  GstFormat format;
  GstSeekFlags flags;
  GstSeekType type;
  gint64 start;
  gst_event_parse_seek(event, &rate, &format, &flags, &type, &start, NULL, NULL);
  if (rate != 1 || format != GST_FORMAT_TIME || type != GST_SEEK_TYPE_SET || start < 0 ||
      !(flags & GST_SEEK_FLAG_FLUSH)) {
    gst_event_unref(event);
    return FALSE;
  }
  GST_OBJECT_LOCK(self);
  self->sought = start;
  GST_OBJECT_UNLOCK(self);
  sample_queue_set(&self->added, &self->added.seeking, TRUE);
  gboolean has_moved = gst_pad_push_event(self->pads.sink, event);
  if (has_moved)
    gst_pad_push_event(self->added_pad,
                       gst_event_new_seek(1, format, GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
                                          type, start - MIN(self->at, (guint64)start),
                                          GST_SEEK_TYPE_NONE, -1));
  sample_queue_set(&self->added, &self->added.seeking, FALSE);
  return has_moved;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstSoundMix *self = GST_SOUND_MIX(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    log_info(self, "Adding sound from %" GST_TIME_FORMAT "%s", GST_TIME_ARGS(self->at),
             self->ducks ? ", ducked" : "");
    self->sought = 0;
    sample_queue_event(&self->added, gst_event_new_flush_stop(TRUE));
    reset(self);
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    sample_queue_event(&self->added, gst_event_new_flush_start());
    sample_queue_set(&self->added, &self->added.woken, TRUE);
  }
  return GST_ELEMENT_CLASS(sound_mix_parent_class)->change_state(element, transition);
}

static gboolean *flag_of(GObject *object, guint id) {
  GstSoundMix *self = GST_SOUND_MIX(object);
  return id == PROP_DUCK ? &self->ducks : id == PROP_OUTLAST ? &self->outlasts : &self->live;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  if (id == PROP_AT)
    GST_SOUND_MIX(object)->at = g_value_get_uint64(value);
  else
    *flag_of(object, id) = g_value_get_boolean(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  if (id == PROP_AT)
    g_value_set_uint64(value, GST_SOUND_MIX(object)->at);
  else
    g_value_set_boolean(value, *flag_of(object, id));
}

static void finalize(GObject *object) {
  sample_queue_clear(&GST_SOUND_MIX(object)->added);
  g_array_unref(GST_SOUND_MIX(object)->unsent);
  G_OBJECT_CLASS(sound_mix_parent_class)->finalize(object);
}

static void install_flag(GObjectClass *object, guint id, const gchar *name, const gchar *about) {
  g_object_class_install_property(
      object, id, g_param_spec_boolean(name, name, about, FALSE, PROPERTY_WHILE_STOPPED));
}

static void sound_mix_class_init(GstSoundMixClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_AT,
      g_param_spec_uint64("at", "at", "Where the added sound starts, in nanoseconds", 0, G_MAXINT64,
                          0, PROPERTY_WHILE_STOPPED));
  install_flag(object, PROP_DUCK, "duck", "Lower the added sound while the other is heard");
  install_flag(object, PROP_OUTLAST, "outlast", "Go on until the added sound has ended too");
  install_flag(object, PROP_LIVE, "live",
               "Start with the first buffer, and go on without added sound that stalls");
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Sound mix", "Generic/Audio",
                                        "Adds one sound to another, without clipping", "gstpipe");
  for (guint i = 0; i < G_N_ELEMENTS(templates); i++)
    gst_element_class_add_static_pad_template(element, &templates[i]);
  element->change_state = change_state;
}

static void sound_mix_init(GstSoundMix *self) {
  sample_queue_init(&self->added);
  self->unsent = g_array_new(FALSE, TRUE, sizeof(gfloat));
  pad_pair_add(&self->pads, self, templates);
  GST_OBJECT_FLAG_UNSET(self->pads.sink, GST_PAD_FLAG_PROXY_ALLOCATION);
  gst_pad_set_chain_function(self->pads.sink, chain);
  gst_pad_set_event_function(self->pads.sink, sink_event);
  gst_pad_set_event_function(self->pads.src, src_event);
  self->added_pad = gst_pad_new_from_static_template(&templates[2], "added");
  gst_pad_set_iterate_internal_links_function(self->added_pad, NULL);
  gst_pad_set_chain_function(self->added_pad, added_chain);
  gst_pad_set_event_function(self->added_pad, added_event);
  gst_element_add_pad(GST_ELEMENT(self), self->added_pad);
}
