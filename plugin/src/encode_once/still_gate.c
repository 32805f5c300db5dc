/* stillgate: stands before an encoder, and keeps from it the frames that stillrepeat can write. See
 * still_repeat.c for a launch line.
 *
 * A buffer whose duration covers several frames stands for all of them; in a live pipeline they
 * are paced by the clock. A run of one picture (a "still") starts and ends with a forced keyframe.
 * With no stillrepeat downstream, or with no keyframe-interval, every frame goes to the encoder. */
#include "still_gate.h"

#include "common/element.h"
#include "common/held_frames.h"
#include "common/log.h"
#include "common/properties.h"
#include "force_keyframe.h"
#include "keyframes.h"
#include "still_repeat.h"

#define DEFAULT_KEYFRAME_INTERVAL (2 * GST_SECOND)
/* A buffer that stands for this many frames is worth a keyframe at once. */
#define MIN_HELD_FRAMES 3

enum { PROP_KEYFRAME_INTERVAL = 1 };

struct _GstStillGate {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Streaming thread. */
  GstStillRepeat *repeat;
  gboolean searched; /* for `repeat`, at least once */
  GstVideoInfo info;
  gboolean readable;
  GstSegment segment;
  GstBuffer *picture; /* the last buffer */
  guint64 repeats;    /* frames so far that showed it */
  guint64 still;      /* the number of the current still, or 0 */
  guint64 stills;     /* how many there have been */
  gboolean restart;   /* a still has ended, so a keyframe is next */
  GstClockTime cut;   /* the time of this segment that the encoder has not seen */
  gboolean live;
  GstClockTime latency;

  /* Object lock. */
  GstClockTime keyframe_interval;
  Keyframes keyframes;
  gboolean latency_known, playing, flushing;
  GstClockID wait;
};

G_DEFINE_TYPE(GstStillGate, still_gate, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

static void forget_picture(GstStillGate *self) {
  if (self->still != 0)
    log_info(self,
             "Still %" G_GUINT64_FORMAT " ended after %" G_GUINT64_FORMAT " frames of its picture",
             self->still, self->repeats);
  gst_buffer_replace(&self->picture, NULL);
  self->restart |= self->still != 0;
  self->still = self->repeats = 0;
}

static void reset(GstStillGate *self) {
  forget_picture(self);
  gst_segment_init(&self->segment, GST_FORMAT_TIME);
  self->cut = 0;
  GST_OBJECT_LOCK(self);
  keyframes_reset(&self->keyframes);
  self->flushing = self->latency_known = FALSE;
  GST_OBJECT_UNLOCK(self);
}

/* Sets `playing` or `flushing`, and ends any wait for the clock. */
static void interrupt(GstStillGate *self, gboolean *flag, gboolean value) {
  GST_OBJECT_LOCK(self);
  *flag = value;
  element_wake(&self->wait);
  GST_OBJECT_UNLOCK(self);
}

static void learn_latency(GstStillGate *self) {
  GST_OBJECT_LOCK(self);
  gboolean known = self->latency_known;
  self->latency_known = TRUE;
  GST_OBJECT_UNLOCK(self);
  if (known)
    return;
  g_autoptr(GstQuery) query = gst_query_new_latency();
  self->live = FALSE;
  if (gst_pad_peer_query(self->sinkpad, query))
    gst_query_parse_latency(query, &self->live, &self->latency, NULL);
  log_debug(self, "Upstream is %s", self->live ? "live, so held frames are paced" : "not live");
}

/* Waits until a source of single frames would have delivered the one at `running_time`. */
static void pace(GstStillGate *self, GstClockTime running_time) {
  GstElement *element = GST_ELEMENT(self);
  GST_OBJECT_LOCK(self);
  if (self->playing && !self->flushing && element->clock)
    element_sleep(self, &self->wait, element->clock,
                  element->base_time + running_time + self->latency);
  GST_OBJECT_UNLOCK(self);
}

/* Decides whether a frame is a keyframe, and whether a still starts with it. `held` counts the
 * frames that its buffer has left, itself included. */
static void plan(GstStillGate *self, StillFrame *frame, GstClockTime running_time, guint64 held) {
  const GstVideoInfo *info = &self->info;
  GST_OBJECT_LOCK(self);
  GstClockTime interval = self->keyframe_interval;
  gboolean forces = interval > 0;
  if (info->fps_n > 0) {
    guint64 length = gst_util_uint64_scale_round(interval, info->fps_n, info->fps_d * GST_SECOND);
    frame->group_length = CLAMP(length, 1, G_MAXINT);
    interval = gst_util_uint64_scale(frame->group_length, info->fps_d * GST_SECOND, info->fps_n);
  }
  frame->announcement =
      keyframes_answer(&self->keyframes, &self->segment, frame->pts, running_time);
  frame->keyframe =
      self->restart || frame->announcement ||
      (forces && keyframes_due(&self->keyframes, running_time, frame->duration, interval));
  /* Single frames promise nothing, so they wait for a keyframe that is due anyway: video that only
   * hesitates, or whose frames were doubled, must not pay for extra ones. */
  gboolean settled = frame->keyframe && self->repeats > frame->group_length / 4;
  gboolean begins = forces && self->still == 0 && info->fps_n > 0 && self->segment.rate > 0 &&
                    (held >= MIN_HELD_FRAMES || settled);
  if (begins) {
    self->still = ++self->stills;
    frame->keyframe = TRUE;
  }
  if (frame->keyframe)
    self->keyframes.last = running_time;
  GST_OBJECT_UNLOCK(self);
  if (begins)
    log_info(self, "Still %" G_GUINT64_FORMAT " begun at %" GST_TIME_FORMAT ": %s", self->still,
             GST_TIME_ARGS(frame->pts),
             held >= MIN_HELD_FRAMES ? "its buffer is held" : "the picture has stopped changing");
  if (frame->keyframe)
    log_debug(self, "Keyframe at %" GST_TIME_FORMAT "%s", GST_TIME_ARGS(frame->pts),
              frame->announcement ? ", as requested" : "");
  frame->still = self->still;
  self->restart = FALSE;
  self->repeats++;
}

/* Has stillrepeat write frame `index` of a buffer, or else sends it to the encoder. */
static GstFlowReturn deliver(GstStillGate *self, GstBuffer *held, guint64 index,
                             StillFrame *frame) {
  gboolean written = FALSE;
  GstFlowReturn flow =
      self->repeat ? still_repeat_submit(self->repeat, frame, &written) : GST_FLOW_OK;
  gst_event_replace(&frame->announcement, NULL);
  if (written && GST_CLOCK_TIME_IS_VALID(frame->duration))
    self->cut += frame->duration;
  if (written || flow != GST_FLOW_OK)
    return flow;

  /* Viewers join a live stream at any keyframe, so each needs the headers. */
  if (frame->keyframe)
    force_keyframe(self->srcpad, self->live);
  GstBuffer *buffer = frames_slice(&self->info, held, index, index + 1);
  if (GST_BUFFER_PTS(buffer) != frame->encoder_pts) {
    buffer = gst_buffer_make_writable(buffer);
    GST_BUFFER_PTS(buffer) = frame->encoder_pts;
    GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
  }
  return gst_pad_push(self->srcpad, buffer);
}

static GstFlowReturn send_frame(GstStillGate *self, GstBuffer *buffer, guint64 index,
                                guint64 count) {
  GstClockTime start = frames_time(&self->info, buffer, index);
  GstClockTime end = frames_time(&self->info, buffer, index + 1);
  if (!gst_segment_clip(&self->segment, GST_FORMAT_TIME, start, end, &start, &end))
    return start >= self->segment.stop && self->segment.rate > 0 ? GST_FLOW_EOS : GST_FLOW_OK;
  GstClockTime running_time = gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, start);
  if (self->live && index > 0)
    pace(self, running_time);

  StillFrame frame = {
      .pts = start,
      .duration = end > start ? end - start : GST_CLOCK_TIME_NONE,
      .encoder_pts = start - MIN(self->cut, start - self->segment.start),
      .live = self->live,
  };
  frame.encoder_running_time =
      gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, frame.encoder_pts);
  plan(self, &frame, running_time, count - index);
  return deliver(self, buffer, index, &frame);
}

static void find_repeat(GstStillGate *self) {
  self->repeat = still_repeat_find(self->srcpad);
  if (self->repeat)
    log_info(self, "Repeated frames are left to %" GST_PTR_FORMAT, self->repeat);
  else if (!self->searched)
    log_info(self, "No stillrepeat follows, so every frame goes to the encoder");
  self->searched = TRUE;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input) {
  GstStillGate *self = GST_STILL_GATE(parent);
  g_autoptr(GstBuffer) buffer = input;
  if (!gst_pad_has_current_caps(self->sinkpad))
    return GST_FLOW_NOT_NEGOTIATED;
  if (!self->repeat)
    find_repeat(self);
  if (!GST_BUFFER_PTS_IS_VALID(buffer) || self->segment.format != GST_FORMAT_TIME) {
    forget_picture(self);
    StillFrame untimed = {.encoder_pts = GST_BUFFER_PTS(buffer),
                          .encoder_running_time = GST_CLOCK_TIME_NONE,
                          .keyframe = self->restart};
    self->restart = FALSE;
    return deliver(self, buffer, 0, &untimed);
  }
  learn_latency(self);
  if (self->picture && !frames_equal(&self->info, self->readable, self->picture, buffer))
    forget_picture(self);
  gst_buffer_replace(&self->picture, buffer);

  GstFlowReturn flow = GST_FLOW_OK;
  guint64 count = frames_in(&self->info, buffer);
  for (guint64 index = 0; index < count && flow == GST_FLOW_OK; index++)
    flow = send_frame(self, buffer, index, count);
  return flow;
}

static gboolean set_caps(GstStillGate *self, GstCaps *caps) {
  g_autoptr(GstCaps) current = gst_pad_get_current_caps(self->sinkpad);
  if (!current || !gst_caps_is_equal(current, caps))
    forget_picture(self);
  self->readable = gst_caps_features_is_equal(gst_caps_get_features(caps, 0),
                                              GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY);
  return gst_video_info_from_caps(&self->info, caps);
}

static gboolean take_request(GstStillGate *self, GstEvent *event) {
  GST_OBJECT_LOCK(self);
  keyframes_request(&self->keyframes, event);
  GST_OBJECT_UNLOCK(self);
  gst_event_unref(event);
  return TRUE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStillGate *self = GST_STILL_GATE(parent);
  GstCaps *caps;
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_CAPS:
    gst_event_parse_caps(event, &caps);
    if (set_caps(self, caps))
      break;
    gst_event_unref(event);
    return FALSE;
  case GST_EVENT_SEGMENT:
    /* The encoder lets a segment out only with a frame. */
    forget_picture(self);
    gst_event_copy_segment(event, &self->segment);
    self->cut = 0;
    break;
  case GST_EVENT_FLUSH_START: {
    gboolean result = gst_pad_event_default(pad, parent, event);
    interrupt(self, &self->flushing, TRUE);
    return result;
  }
  case GST_EVENT_FLUSH_STOP:
    reset(self);
    break;
  default:
    if (gst_video_event_is_force_key_unit(event))
      return take_request(self, event);
  }
  return gst_pad_event_default(pad, parent, event);
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStillGate *self = GST_STILL_GATE(parent);
  GstEvent *request;
  if (gst_event_has_name(event, STILL_KEYFRAME_REQUEST) &&
      gst_structure_get(gst_event_get_structure(event), "event", GST_TYPE_EVENT, &request, NULL)) {
    gst_event_unref(event);
    return take_request(self, request);
  }
  if (GST_EVENT_TYPE(event) == GST_EVENT_LATENCY) {
    GST_OBJECT_LOCK(self);
    self->latency_known = FALSE;
    GST_OBJECT_UNLOCK(self);
  }
  return gst_pad_event_default(pad, parent, event);
}

/* Asks upstream's pool for one more buffer: the last picture stays here. */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (!gst_pad_query_default(pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
    return TRUE;
  for (guint i = 0; i < gst_query_get_n_allocation_pools(query); i++) {
    GstBufferPool *pool;
    guint size, min, max;
    gst_query_parse_nth_allocation_pool(query, i, &pool, &size, &min, &max);
    gst_query_set_nth_allocation_pool(query, i, pool, size, min + 1, max ? max + 1 : 0);
    g_clear_object(&pool);
  }
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstStillGate *self = GST_STILL_GATE(element);
  interrupt(self, &self->playing, GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PLAYING);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(still_gate_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    reset(self);
    g_clear_object(&self->repeat);
    self->searched = FALSE;
  }
  return result;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  GST_STILL_GATE(object)->keyframe_interval = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_uint64(value, GST_STILL_GATE(object)->keyframe_interval);
  GST_OBJECT_UNLOCK(object);
}

static void still_gate_class_init(GstStillGateClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, PROP_KEYFRAME_INTERVAL,
      g_param_spec_uint64("keyframe-interval", "Keyframe interval",
                          "Nanoseconds from one keyframe to the next, rounded to whole frames. "
                          "0 leaves keyframes to the encoder, which then gets every frame",
                          0, 3600 * GST_SECOND, DEFAULT_KEYFRAME_INTERVAL, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Still gate", "Filter/Video",
                                        "Keeps repeated pictures from an encoder, for stillrepeat",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void still_gate_init(GstStillGate *self) {
  self->keyframe_interval = DEFAULT_KEYFRAME_INTERVAL;
  reset(self);
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->sinkpad, sink_query);
  GST_PAD_SET_PROXY_CAPS(self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_set_event_function(self->srcpad, src_event);
  GST_PAD_SET_PROXY_CAPS(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
