/* tally: counts the frames and the time that pass it, and changes nothing. A run reads its
 * properties at the end, to compare its files with what went into them.
 *
 *   GST_DEBUG=tally:4 gst-launch-1.0 videotestsrc num-buffers=30 ! tally ! fakesink
 */
#include "tally.h"

#include "common/element.h"
#include "common/held_frames.h"
#include "common/log.h"
#include "common/properties.h"

enum { PROP_HELD = 1, PROP_FRAMES, PROP_CORRUPTED, PROP_LENGTH, PROP_WHOLE };

typedef struct {
  guint64 frames, corrupted;
  GstClockTime first, last; /* running times; `last` is 0 until there is one */
  GstClockTime filled;      /* the sum of the durations */
  gboolean audio, ended, interrupted;
} Counts;

struct _GstTally {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Streaming thread. */
  GstSegment segment;
  GstVideoInfo info; /* its rate is 0 unless the video is raw */

  /* Object lock. */
  gboolean held;
  Counts counts;
};

G_DEFINE_TYPE(GstTally, tally, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

/* A frame stays until the next one, but a gap in sound is no sound. */
static GstClockTime length_of(const Counts *counts) {
  GstClockTime span = counts->last > counts->first ? counts->last - counts->first : 0;
  return counts->audio ? MIN(span, counts->filled) : span;
}

/* Needs the object lock. What lies outside the segment is never shown, and does not count. */
static void count(GstTally *self, GstBuffer *buffer) {
  Counts *counts = &self->counts;
  guint64 start = GST_BUFFER_PTS(buffer);
  guint64 stop = start + (GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : 0);
  if (self->segment.format != GST_FORMAT_TIME || !GST_BUFFER_PTS_IS_VALID(buffer) ||
      !gst_segment_clip(&self->segment, GST_FORMAT_TIME, start, stop, &start, &stop))
    return;
  GstClockTime time = gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, start);
  counts->frames += self->held ? frames_in(&self->info, buffer) : 1;
  counts->corrupted += GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED);
  counts->filled += stop - start;
  counts->first = MIN(counts->first, time);
  counts->last = MAX(counts->last, time + (stop - start));
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  GstTally *self = GST_TALLY(parent);
  GST_OBJECT_LOCK(self);
  count(self, buffer);
  GST_OBJECT_UNLOCK(self);
  GstFlowReturn flow = gst_pad_push(self->srcpad, buffer);
  if (flow != GST_FLOW_OK) {
    GST_OBJECT_LOCK(self);
    self->counts.interrupted = TRUE;
    GST_OBJECT_UNLOCK(self);
  }
  return flow;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstTally *self = GST_TALLY(parent);
  GstCaps *caps;
  GST_OBJECT_LOCK(self);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    gst_event_parse_caps(event, &caps);
    const gchar *type = gst_structure_get_name(gst_caps_get_structure(caps, 0));
    self->counts.audio = g_str_has_prefix(type, "audio/");
    if (!g_str_equal(type, "video/x-raw") || !gst_video_info_from_caps(&self->info, caps))
      gst_video_info_init(&self->info);
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
    gst_event_copy_segment(event, &self->segment);
  }
  self->counts.interrupted |= GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP && self->counts.frames;
  self->counts.ended |= GST_EVENT_TYPE(event) == GST_EVENT_EOS;
  Counts counts = self->counts;
  GST_OBJECT_UNLOCK(self);
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS)
    log_info(self, "Counted %" G_GUINT64_FORMAT " frames in %" GST_TIME_FORMAT, counts.frames,
             GST_TIME_ARGS(length_of(&counts)));
  return gst_pad_event_default(pad, parent, event);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    GST_OBJECT_LOCK(element);
    GST_TALLY(element)->counts = (Counts){.first = GST_CLOCK_TIME_NONE};
    GST_OBJECT_UNLOCK(element);
  }
  return GST_ELEMENT_CLASS(tally_parent_class)->change_state(element, transition);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  GST_TALLY(object)->held = g_value_get_boolean(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  const Counts *counts = &GST_TALLY(object)->counts;
  GST_OBJECT_LOCK(object);
  if (id == PROP_HELD)
    g_value_set_boolean(value, GST_TALLY(object)->held);
  else if (id == PROP_WHOLE)
    g_value_set_boolean(value, counts->ended && !counts->interrupted);
  else if (id == PROP_LENGTH)
    g_value_set_uint64(value, length_of(counts));
  else
    g_value_set_uint64(value, id == PROP_FRAMES ? counts->frames : counts->corrupted);
  GST_OBJECT_UNLOCK(object);
}

static void install_count(GObjectClass *object, guint id, const gchar *name, const gchar *about) {
  g_object_class_install_property(object, id,
                                  g_param_spec_uint64(name, name, about, 0, G_MAXUINT64, 0,
                                                      G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void tally_class_init(GstTallyClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, PROP_HELD,
      g_param_spec_boolean("held", "Held", "Count a buffer as all the frames of its duration",
                           FALSE, PROPERTY_WHILE_STOPPED));
  install_count(object, PROP_FRAMES, "frames", "Frames, or buffers of sound, so far");
  install_count(object, PROP_CORRUPTED, "corrupted", "Those that a decoder marked as damaged");
  install_count(object, PROP_LENGTH, "length", "Nanoseconds that they last");
  g_object_class_install_property(
      object, PROP_WHOLE,
      g_param_spec_boolean("whole", "Whole", "The stream ran to its end, with no cut and no seek",
                           FALSE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Tally", "Generic",
                                        "Counts the frames and the time that pass", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void tally_init(GstTally *self) {
  gst_segment_init(&self->segment, GST_FORMAT_UNDEFINED);
  gst_video_info_init(&self->info);
  self->srcpad = element_add_proxy_pad(self, &src_template);
  self->sinkpad = element_add_proxy_pad(self, &sink_template);
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
}
