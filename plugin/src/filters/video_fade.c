/* videofade: raises the picture from a colour at its start, and lowers it to that colour at its
 * end. The first frame and the last are the colour itself.
 *
 *   gst-launch-1.0 videotestsrc num-buffers=90 ! videofade in=500000000 out=1000000000 ! \
 *     videoconvert ! autovideosink
 *
 * No header can be trusted to say which frame is the last, so it holds back as much as the fade out
 * lasts. What does not fit in `max-bytes` is faded by the `length` that it was told, and if that
 * turns out to have been wrong, it warns. */
#include "video_fade.h"

#include "common/log.h"
#include "common/properties.h"
#include "common/queries.h"
#include "fader.h"

#define DEFAULT_MAX_BYTES (256 << 20)

enum { PROP_IN = 1, PROP_OUT, PROP_LENGTH, PROP_MAX_BYTES, PROP_COLOR, PROP_HELD, PROP_PREROLL };

/* A buffer or a serialized event that is held back. Times count from the first frame. */
typedef struct {
  GstMiniObject *item;
  GstClockTime start, end;
  gsize size;
} Held;

struct _GstVideoFade {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  gint stopping; /* atomic */

  /* The streaming thread's. Properties change only while it is stopped. */
  Fader fader;
  GstClockTime length;
  guint64 max_bytes;
  gboolean preroll;
  GstSegment segment;
  GstClockTime first_time; /* the stream time of the first frame, or none before that */
  GstClockTimeDiff shift;  /* from running time to the time since the first frame */
  gboolean flowing;        /* a frame has come since the start or the last flush */
  GQueue held;
  guint64 held_bytes;
  GstClockTime reached; /* the end of the last frame that came */
  GstClockTime guessed; /* the end of the last frame that left before its place was known, or 0 */
};

G_DEFINE_TYPE(GstVideoFade, video_fade, GST_TYPE_ELEMENT)

#define CAPS GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE(PICTURE_FORMATS))

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

static GstFlowReturn pass_on(GstVideoFade *self, const Held *held, GstClockTime end) {
  if (GST_IS_BUFFER(held->item))
    return fader_push(&self->fader, self->srcpad, GST_BUFFER(held->item), held->start, end);
  GstEvent *event = GST_EVENT(held->item);
  gboolean understood =
      GST_EVENT_TYPE(event) != GST_EVENT_CAPS || fader_set_caps(&self->fader, event);
  gst_pad_push_event(self->srcpad, event);
  return understood ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;
}

/* The frame that came last, if it is still here. */
static Held *newest(GstVideoFade *self) {
  for (GList *link = self->held.tail; link; link = link->prev)
    if (((Held *)link->data)->size > 0)
      return link->data;
  return NULL;
}

/* A frame of uneven video stands until the next, whatever its duration says. */
static void close_gap(GstVideoFade *self, GstClockTime until) {
  Held *last = newest(self);
  if (!last || self->fader.held || until <= last->end + fader_frame(&self->fader))
    return;
  last->item = gst_mini_object_make_writable(last->item);
  GST_BUFFER_DURATION(last->item) = until - last->start;
  last->end = until;
  for (GList *link = g_queue_find(&self->held, last)->next, *next; link; link = next) {
    Held *held = link->data;
    next = link->next;
    if (GST_EVENT_TYPE(held->item) != GST_EVENT_GAP)
      continue;
    gst_mini_object_unref(held->item);
    g_free(held);
    g_queue_delete_link(&self->held, link);
  }
}

/* Whether a frame may yet turn out to be in the fade out, or to stand through the fade in. */
static gboolean must_wait(GstVideoFade *self, const Held *frame) {
  return frame->end + fader_out(&self->fader) > self->reached ||
         (frame->end < self->fader.in && !self->fader.held && frame == newest(self));
}

/* Passes on what is too early to be faded out or cannot wait, or at the end all that is held. */
static GstFlowReturn release(GstVideoFade *self, gboolean has_ended, gboolean is_urgent) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (Held *next; flow == GST_FLOW_OK && (next = g_queue_peek_head(&self->held));) {
    GstClockTime end = has_ended ? self->reached : GST_CLOCK_TIME_NONE;
    if (!has_ended && next->size > 0 && must_wait(self, next)) {
      if (!is_urgent && self->held_bytes <= self->max_bytes)
        break;
      self->guessed = next->end;
      end = self->length > 0 ? self->length : GST_CLOCK_TIME_NONE;
    }
    g_autofree Held *held = g_queue_pop_head(&self->held);
    self->held_bytes -= held->size;
    flow = pass_on(self, held, end);
  }
  return flow;
}

static void hold(GstVideoFade *self, Held held) {
  Held *kept = g_new(Held, 1);
  *kept = held;
  g_queue_push_tail(&self->held, kept);
  self->held_bytes += held.size;
}

static void drop_held(GstVideoFade *self) {
  for (Held *held; (held = g_queue_pop_head(&self->held)); g_free(held))
    gst_mini_object_unref(held->item);
  self->held_bytes = self->reached = self->guessed = 0;
  self->flowing = FALSE;
}

/* A seek starts running time anew, and the fades stay where they were. */
static GstClockTime time_of(GstVideoFade *self, GstBuffer *buffer) {
  if (self->segment.format != GST_FORMAT_TIME || !GST_BUFFER_PTS_IS_VALID(buffer))
    return self->reached;
  GstClockTime pts = CLAMP(GST_BUFFER_PTS(buffer), self->segment.start, self->segment.stop);
  GstClockTimeDiff time = gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, pts);
  if (!self->flowing) {
    GstClockTime position = gst_segment_to_stream_time(&self->segment, GST_FORMAT_TIME, pts);
    if (!GST_CLOCK_TIME_IS_VALID(self->first_time))
      self->first_time = position;
    self->shift = GST_CLOCK_DIFF(self->first_time, position) - time;
  }
  return MAX(0, time + self->shift);
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *input) {
  GstVideoFade *self = GST_VIDEO_FADE(parent);
  g_autoptr(GstBuffer) buffer = input;
  if (!gst_pad_has_current_caps(pad))
    return GST_FLOW_NOT_NEGOTIATED;
  GstClockTime start = time_of(self, buffer);
  close_gap(self, start);
  self->reached = start + fader_duration_of(&self->fader, buffer);
  gboolean is_urgent = self->preroll && !self->flowing;
  self->flowing = TRUE;
  gboolean is_copied = self->fader.out > 0 && self->max_bytes > 0 && frames_are_scarce(buffer);
  GstBuffer *kept = is_copied ? gst_buffer_copy_deep(buffer) : g_steal_pointer(&buffer);
  hold(self, (Held){GST_MINI_OBJECT(kept), start, self->reached, gst_buffer_get_size(kept)});
  return release(self, FALSE, is_urgent);
}

/* A step of a twentieth in the fade is not seen, and neither is one frame. */
static void check_guesses(GstVideoFade *self) {
  GstClockTime out = fader_out(&self->fader), slack = MAX(out / 20, fader_frame(&self->fader));
  GstClockTime earliest = self->length > 0 ? MIN(self->length, self->reached) : self->reached;
  GstClockTime error = ABS(GST_CLOCK_DIFF(self->length, self->reached));
  if (out == 0 || self->guessed == 0 || self->guessed + out <= earliest + slack || error <= slack ||
      g_atomic_int_get(&self->stopping))
    return;
  GST_ELEMENT_WARNING(self, STREAM, FAILED,
                      ("The fade out is uneven: the video ended after %.2f s, which was not known "
                       "in time. Give the source an end or a duration, or shorten the fade.",
                       (gdouble)self->reached / GST_SECOND),
                      (NULL));
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstVideoFade *self = GST_VIDEO_FADE(parent);
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_FLUSH_STOP)
    drop_held(self);
  if (type == GST_EVENT_SEGMENT)
    gst_event_copy_segment(event, &self->segment);
  if (type == GST_EVENT_EOS) {
    log_info(self, "The video ended at %" GST_TIME_FORMAT, GST_TIME_ARGS(self->reached));
    check_guesses(self);
    GstFlowReturn flow = release(self, TRUE, FALSE);
    if (flow == GST_FLOW_NOT_NEGOTIATED)
      GST_ELEMENT_FLOW_ERROR(self, flow);
  }
  if (!GST_EVENT_IS_SERIALIZED(event) || type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP)
    return gst_pad_event_default(pad, parent, event);
  hold(self, (Held){.item = GST_MINI_OBJECT(event)});
  return self->held.length > 1 || release(self, FALSE, FALSE) == GST_FLOW_OK;
}

/* What follows may not have the caps that are asked about yet, nor buffers to spare. */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
    return gst_pad_query_default(pad, parent, query);
  GstVideoFade *self = GST_VIDEO_FADE(parent);
  if (self->held.length > 0 || !gst_pad_peer_query(self->srcpad, query))
    return FALSE;
  query_drop_pools(query);
  return TRUE;
}

static gboolean send_event(GstElement *element, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS)
    g_atomic_int_set(&GST_VIDEO_FADE(element)->stopping, TRUE);
  gst_event_unref(event);
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstVideoFade *self = GST_VIDEO_FADE(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    self->first_time = GST_CLOCK_TIME_NONE;
    gst_segment_init(&self->segment, GST_FORMAT_UNDEFINED);
    g_atomic_int_set(&self->stopping, FALSE);
  }
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(video_fade_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    drop_held(self);
    fader_clear(&self->fader);
  }
  return result;
}

static guint64 *number_of(GstVideoFade *self, guint id) {
  guint64 *numbers[] = {&self->fader.in, &self->fader.out, &self->length, &self->max_bytes};
  return numbers[id - PROP_IN];
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstVideoFade *self = GST_VIDEO_FADE(object);
  if (id == PROP_COLOR)
    self->fader.color = g_value_get_uint(value);
  else if (id == PROP_HELD)
    self->fader.held = g_value_get_boolean(value);
  else if (id == PROP_PREROLL)
    self->preroll = g_value_get_boolean(value);
  else
    *number_of(self, id) = g_value_get_uint64(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstVideoFade *self = GST_VIDEO_FADE(object);
  if (id == PROP_COLOR)
    g_value_set_uint(value, self->fader.color);
  else if (id == PROP_HELD || id == PROP_PREROLL)
    g_value_set_boolean(value, id == PROP_HELD ? self->fader.held : self->preroll);
  else
    g_value_set_uint64(value, *number_of(self, id));
}

static void install_number(GObjectClass *object, guint id, const gchar *name, guint64 usual,
                           const gchar *about) {
  g_object_class_install_property(
      object, id,
      g_param_spec_uint64(name, name, about, 0, G_MAXINT64, usual, PROPERTY_WHILE_STOPPED));
}

static void video_fade_class_init(GstVideoFadeClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  install_number(object, PROP_IN, "in", 0, "Nanoseconds that the fade in lasts");
  install_number(object, PROP_OUT, "out", 0, "Nanoseconds that the fade out lasts");
  install_number(object, PROP_LENGTH, "length", 0, "The video's likely nanoseconds, or 0");
  install_number(object, PROP_MAX_BYTES, "max-bytes", DEFAULT_MAX_BYTES,
                 "How much may be held back to find the last frame");
  g_object_class_install_property(object, PROP_COLOR,
                                  g_param_spec_uint("color", "Colour", "As 0xAARRGGBB", 0,
                                                    G_MAXUINT32, FADER_BLACK,
                                                    PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_HELD,
      g_param_spec_boolean("held", "Held", "A buffer stands for all the frames of its duration",
                           FALSE, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_PREROLL,
      g_param_spec_boolean("preroll", "Preroll",
                           "Pass the first frame on at once, for a sink that others wait for",
                           FALSE, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Video fade", "Filter/Effect/Video",
                                        "Fades video in from a colour and out to it", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->send_event = send_event;
  element->change_state = change_state;
}

static void video_fade_init(GstVideoFade *self) {
  /* A pipeline tells only its sources to stop. */
  GST_OBJECT_FLAG_SET(self, GST_ELEMENT_FLAG_SOURCE);
  self->fader.color = FADER_BLACK;
  self->max_bytes = DEFAULT_MAX_BYTES;
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->sinkpad, sink_query);
  GST_PAD_SET_PROXY_CAPS(self->sinkpad);
  GST_PAD_SET_PROXY_CAPS(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
