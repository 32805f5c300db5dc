/* sequencesrc: plays launch descriptions in turn, as one picture and one sound with no gaps.
 *
 *   gst-launch-1.0 sequencesrc crossfade=500000000 \
 *     parts="videotestsrc num-buffers=60 | videotestsrc pattern=ball num-buffers=60" \
 *     ! videoconvert ! autovideosink
 */
#include "sequence_src.h"

#include "common/launch.h"
#include "common/lock.h"
#include "common/properties.h"
#include "common/queries.h"
#include "common/secrets.h"
#include "format.h"
#include "layout.h"
#include "outlet.h"
#include "part.h"
#include "playlist.h"
#include "sources/still_settings.h"

/* A live output is late by no more than it takes to make one buffer. */
#define LATENCY (40 * GST_MSECOND)

struct _GstSequenceSrc {
  GstElement parent;
  GstPad *pads[MEDIA_KINDS];
  /* Under the sequence's lock. */
  gchar *parts;
  SequenceSettings settings;
  Sequence sequence;
  /* State changes. */
  GThread *playlist;
};

/* The one child is the pipeline of the part that is playing. */
static GObject *get_child_by_index(GstChildProxy *proxy, guint index) {
  Sequence *sequence = &((GstSequenceSrc *)proxy)->sequence;
  LOCKED(sequence);
  return index == 0 && sequence->present ? gst_object_ref(sequence->present) : NULL;
}

static guint get_children_count(GstChildProxy *proxy) {
  g_autoptr(GObject) child = get_child_by_index(proxy, 0);
  return child != NULL;
}

static void child_proxy_init(GstChildProxyInterface *interface) {
  interface->get_child_by_index = get_child_by_index;
  interface->get_children_count = get_children_count;
}

G_DEFINE_TYPE_WITH_CODE(GstSequenceSrc, sequence_src, GST_TYPE_ELEMENT,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_CHILD_PROXY, child_proxy_init))

enum {
  PROP_PARTS = 1,
  PROP_LOOP,
  PROP_IS_LIVE,
  PROP_WIDTH,
  PROP_HEIGHT,
  PROP_FPS,
  PROP_FIT,
  PROP_RATE,
  PROP_CHANNELS,
  PROP_CROSSFADE,
  PROP_HOLD,
  PROP_COUNTS,
};

static GstStaticPadTemplate templates[] = {
    GST_STATIC_PAD_TEMPLATE("video", GST_PAD_SRC, GST_PAD_ALWAYS,
                            GST_STATIC_CAPS(SEQUENCE_VIDEO_CAPS)),
    GST_STATIC_PAD_TEMPLATE("audio", GST_PAD_SRC, GST_PAD_ALWAYS,
                            GST_STATIC_CAPS(SEQUENCE_AUDIO_CAPS)),
};

static void prepare(GstSequenceSrc *self) {
  Sequence *sequence = &self->sequence;
  LOCKED(sequence);
  sequence->settings = self->settings;
  sequence->settings.parts = launch_split(self->parts);
  sequence->group = gst_util_group_id_next();
  sequence->settled = 0;
  sequence->has_format = sequence->complete = sequence->ending = sequence->closing = FALSE;
  gst_structure_remove_all_fields(sequence->counts);
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++) {
    sequence->gives[kind] = gst_pad_is_linked(self->pads[kind]);
    sequence->positions[kind] = sequence->gives[kind] ? 0 : G_MAXUINT64;
  }
  if (!sequence->gives[MEDIA_VIDEO])
    format_settle(sequence, NULL);
}

static gboolean start(GstSequenceSrc *self) {
  Sequence *sequence = &self->sequence;
  prepare(self);
  const gchar *lack = !sequence->settings.parts[0] ? "has no parts. Set them in \"parts\""
                      : sequence->gives[MEDIA_VIDEO] || sequence->gives[MEDIA_AUDIO]
                          ? NULL
                          : "is linked to nothing. Link its video, its audio or both";
  if (lack) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("The sequence %s.", lack), (NULL));
    g_clear_pointer(&sequence->settings.parts, g_strfreev);
    return FALSE;
  }
  self->playlist = g_thread_new("sequence", playlist_run, sequence);
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    if (sequence->gives[kind])
      outlet_start(sequence, self->pads[kind]);
  return TRUE;
}

static void set_flag(Sequence *sequence, gboolean *flag, gboolean value) {
  LOCKED(sequence);
  *flag = value;
  g_cond_broadcast(&sequence->changed);
}

static void stop(GstSequenceSrc *self) {
  Sequence *sequence = &self->sequence;
  set_flag(sequence, &sequence->closing, TRUE);
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    gst_pad_stop_task(self->pads[kind]);
  g_clear_pointer(&self->playlist, g_thread_join);
  g_mutex_lock(&sequence->lock);
  GList *parts = sequence->parts.head;
  g_queue_init(&sequence->parts);
  g_mutex_unlock(&sequence->lock);
  g_list_free_full(parts, (GDestroyNotify)part_free);
  g_clear_pointer(&sequence->settings.parts, g_strfreev);
  gst_buffer_replace(&sequence->black, NULL);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstSequenceSrc *self = GST_SEQUENCE_SRC(element);
  Sequence *sequence = &self->sequence;
  set_flag(sequence, &sequence->playing,
           transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING ||
               transition == GST_STATE_CHANGE_PLAYING_TO_PLAYING);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    stop(self);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(sequence_src_parent_class)->change_state(element, transition);
  if (result == GST_STATE_CHANGE_FAILURE ||
      (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !start(self)))
    return GST_STATE_CHANGE_FAILURE;
  gboolean pauses = GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PAUSED;
  return pauses && sequence->settings.live ? GST_STATE_CHANGE_NO_PREROLL : result;
}

/* An EOS ends both tracks where the one that is further on has got to. */
static gboolean send_event(GstElement *element, GstEvent *given) {
  g_autoptr(GstEvent) event = given;
  Sequence *sequence = &GST_SEQUENCE_SRC(element)->sequence;
  if (GST_EVENT_TYPE(event) != GST_EVENT_EOS)
    return FALSE;
  LOCKED(sequence);
  layout_cut(sequence);
  return TRUE;
}

static gboolean src_event(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                          GstEvent *given) {
  g_autoptr(GstEvent) event = given;
  return GST_EVENT_TYPE(event) == GST_EVENT_LATENCY ||
         GST_EVENT_TYPE(event) == GST_EVENT_RECONFIGURE;
}

static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstSequenceSrc *self = GST_SEQUENCE_SRC(parent);
  g_mutex_lock(&self->sequence.lock);
  SequenceSettings settings = self->settings;
  g_mutex_unlock(&self->sequence.lock);
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
    gst_query_set_latency(query, settings.live, settings.live ? LATENCY : 0, GST_CLOCK_TIME_NONE);
    return TRUE;
  }
  if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS)
    return gst_pad_query_default(pad, parent, query);
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (!caps)
    caps = format_caps(&settings, outlet_kind(pad));
  GstCaps *filter;
  gst_query_parse_caps(query, &filter);
  g_autoptr(GstCaps) result = query_filter_caps(caps, filter);
  gst_query_set_caps_result(query, result);
  return TRUE;
}

static gint *whole_number(SequenceSettings *settings, guint id) {
  return id == PROP_WIDTH      ? &settings->width
         : id == PROP_HEIGHT   ? &settings->height
         : id == PROP_RATE     ? &settings->rate
         : id == PROP_CHANNELS ? &settings->channels
                               : NULL;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstSequenceSrc *self = GST_SEQUENCE_SRC(object);
  SequenceSettings *settings = &self->settings;
  LOCKED(&self->sequence);
  if (id == PROP_PARTS) {
    property_set_string(&self->parts, value);
  } else if (id == PROP_LOOP || id == PROP_IS_LIVE) {
    *(id == PROP_LOOP ? &settings->loop : &settings->live) = g_value_get_boolean(value);
  } else if (id == PROP_FPS) {
    settings->fps_n = gst_value_get_fraction_numerator(value);
    settings->fps_d = gst_value_get_fraction_denominator(value);
  } else if (id == PROP_FIT) {
    settings->fit = g_value_get_enum(value);
  } else if (id == PROP_CROSSFADE) {
    settings->crossfade = g_value_get_uint64(value);
  } else if (id == PROP_HOLD) {
    settings->hold = g_value_get_uint(value);
  } else {
    *whole_number(settings, id) = g_value_get_int(value);
  }
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstSequenceSrc *self = GST_SEQUENCE_SRC(object);
  SequenceSettings *settings = &self->settings;
  LOCKED(&self->sequence);
  if (id == PROP_PARTS) /* Graph dumps print whatever can be read. */
    g_value_take_string(value, self->parts ? secrets_hide_description(self->parts) : NULL);
  else if (id == PROP_LOOP || id == PROP_IS_LIVE)
    g_value_set_boolean(value, id == PROP_LOOP ? settings->loop : settings->live);
  else if (id == PROP_FPS)
    gst_value_set_fraction(value, settings->fps_n, settings->fps_d);
  else if (id == PROP_FIT)
    g_value_set_enum(value, settings->fit);
  else if (id == PROP_CROSSFADE)
    g_value_set_uint64(value, settings->crossfade);
  else if (id == PROP_HOLD)
    g_value_set_uint(value, settings->hold);
  else if (id == PROP_COUNTS)
    gst_value_set_structure(value, self->sequence.counts);
  else
    g_value_set_int(value, *whole_number(settings, id));
}

static void finalize(GObject *object) {
  GstSequenceSrc *self = GST_SEQUENCE_SRC(object);
  g_free(self->parts);
  gst_structure_free(self->sequence.counts);
  g_mutex_clear(&self->sequence.lock);
  g_cond_clear(&self->sequence.changed);
  G_OBJECT_CLASS(sequence_src_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *class) {
  const GParamFlags flags = PROPERTY_WHILE_STOPPED;
  GParamSpec *specs[] = {
      [PROP_PARTS] = g_param_spec_string(
          "parts", "Parts",
          "Launch descriptions with \" | \" between them, each leaving raw video, raw audio or "
          "both on unlinked pads (reads back with its secrets hidden)",
          NULL, flags),
      [PROP_LOOP] = g_param_spec_boolean("loop", "Loop",
                                         "Start again after the last part, for ever", FALSE, flags),
      [PROP_IS_LIVE] =
          g_param_spec_boolean("is-live", "Is live", "Play at the pace of the clock", FALSE, flags),
      [PROP_WIDTH] = g_param_spec_int("width", "Width", "Width of the output (0: the first part's)",
                                      0, G_MAXINT16, 0, flags),
      [PROP_HEIGHT] =
          g_param_spec_int("height", "Height", "Height of the output (0: the first part's)", 0,
                           G_MAXINT16, 0, flags),
      [PROP_FPS] = gst_param_spec_fraction(
          "fps", "Frame rate", "Frames per second of the output (0/1: the first part's)", 0, 1,
          G_MAXINT, 1, 0, 1, flags),
      [PROP_FIT] = still_settings_fit_spec(PICTURE_FIT_CONTAIN),
      [PROP_RATE] = g_param_spec_int("rate", "Sample rate", "Samples per second of the sound", 1000,
                                     768000, 48000, flags),
      [PROP_CHANNELS] =
          g_param_spec_int("channels", "Channels", "Channels of the sound", 1, 2, 2, flags),
      [PROP_CROSSFADE] = g_param_spec_uint64(
          "crossfade", "Crossfade", "Nanoseconds by which parts overlap", 0, G_MAXINT64, 0, flags),
      [PROP_HOLD] =
          g_param_spec_uint("hold", "Hold", "The most frames that one buffer of a still stands for",
                            1, G_MAXUINT, 1, flags),
      [PROP_COUNTS] = g_param_spec_boxed(
          "counts", "Counts", "The last properties of each tally in the parts that have ended",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS),
  };
  for (guint id = 1; id < G_N_ELEMENTS(specs); id++)
    g_object_class_install_property(class, id, specs[id]);
}

static void sequence_src_class_init(GstSequenceSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  element->change_state = change_state;
  element->send_event = send_event;
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    gst_element_class_add_static_pad_template(element, &templates[kind]);
  gst_element_class_set_static_metadata(element, "Sequence", "Source/Video/Audio",
                                        "Plays launch descriptions in turn, with no gaps",
                                        "gstpipe");
}

static void sequence_src_init(GstSequenceSrc *self) {
  self->settings = (SequenceSettings){
      .fps_d = 1, .fit = PICTURE_FIT_CONTAIN, .rate = 48000, .channels = 2, .hold = 1};
  self->sequence.element = GST_ELEMENT(self);
  self->sequence.counts = gst_structure_new_empty("counts");
  g_mutex_init(&self->sequence.lock);
  g_cond_init(&self->sequence.changed);
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++) {
    GstPad *pad = gst_pad_new_from_static_template(&templates[kind], media_kind_name(kind));
    gst_pad_set_event_function(pad, src_event);
    gst_pad_set_query_function(pad, src_query);
    gst_element_add_pad(GST_ELEMENT(self), self->pads[kind] = pad);
  }
  GST_OBJECT_FLAG_SET(self, GST_ELEMENT_FLAG_SOURCE);
}
