/* stillgate: stands before an encoder, and keeps from it the frames that stillrepeat can write. See
 * still_repeat.c for a launch line.
 *
 * A buffer whose duration covers several frames stands for all of them; in a live pipeline they
 * are paced by the clock. A run of one picture (a "still") starts and ends with a forced keyframe,
 * unless stillrepeat can patch it.
 * With no stillrepeat downstream, or with no keyframe-interval, every frame goes to the encoder. */
#include "still_gate_private.h"

#include "common/element.h"
#include "common/log.h"
#include "common/properties.h"

#define DEFAULT_KEYFRAME_INTERVAL (2 * GST_SECOND)

enum { PROP_KEYFRAME_INTERVAL = 1 };

G_DEFINE_TYPE(GstStillGate, still_gate, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

static void reset(GstStillGate *self) {
  allowance_reset(&self->allowance, self->srcpad);
  fade_run_clear(&self->fade);
  still_gate_forget_picture(self);
  self->fade_is_uneven = FALSE;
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
  return still_gate_take(self, buffer);
}

static gboolean set_caps(GstStillGate *self, GstCaps *caps) {
  g_autoptr(GstCaps) current = gst_pad_get_current_caps(self->sinkpad);
  if (!current || !gst_caps_is_equal(current, caps)) {
    still_gate_end_fade(self);
    still_gate_forget_picture(self);
    allowance_reset(&self->allowance, self->srcpad);
  }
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
    still_gate_end_fade(self);
    /* The encoder lets a segment out only with a frame. */
    still_gate_forget_picture(self);
    gst_event_copy_segment(event, &self->segment);
    self->cut = 0;
    break;
  case GST_EVENT_GAP:
  case GST_EVENT_SEGMENT_DONE:
  case GST_EVENT_EOS:
    still_gate_end_fade(self);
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

/* Asks upstream's pool for more buffers: the last picture stays here, and a few frames of a fade.
 */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (!gst_pad_query_default(pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
    return TRUE;
  for (guint i = 0; i < gst_query_get_n_allocation_pools(query); i++) {
    GstBufferPool *pool;
    guint size, min, max;
    gst_query_parse_nth_allocation_pool(query, i, &pool, &size, &min, &max);
    gst_query_set_nth_allocation_pool(query, i, pool, size, min + 1,
                                      max ? max + 1 + FADE_RUN_BUFFERS : 0);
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
