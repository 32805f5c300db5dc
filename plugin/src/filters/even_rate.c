/* evenrate: drops and repeats frames to reach the rate that is asked for after it. Each frame
 * starts on the tick nearest to its own time, and the last one lasts to the tick nearest to its
 * end. So the length is kept, where videorate changes picture halfway between two frames and cuts
 * the last.
 *
 *   gst-launch-1.0 videotestsrc num-buffers=3 ! video/x-raw,framerate=1/1 ! evenrate \
 *     ! video/x-raw,framerate=30/1 ! autovideosink
 */
#include "even_rate.h"

#include "common/log.h"
#include "common/queries.h"

struct _GstEvenRate {
  GstBaseTransform parent;
  GstClockTime delay; /* object lock: the length of a frame that comes in, if the caps say */
  /* Streaming thread. */
  gint frames, seconds; /* the rate that goes out */
  GstBuffer *held;      /* shown until the next frame's tick */
  gboolean begun;       /* a frame has come in this segment */
  guint64 first, next;  /* ticks, from the segment's start: of that frame, and the next to fill */
};

G_DEFINE_TYPE(GstEvenRate, even_rate, GST_TYPE_BASE_TRANSFORM)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

/* The same rate comes first, so that a source that can give any rate gives the one that is wanted.
 */
static GstCaps *transform_caps(G_GNUC_UNUSED GstBaseTransform *base,
                               G_GNUC_UNUSED GstPadDirection direction, GstCaps *caps,
                               GstCaps *filter) {
  GstCaps *any_rate = gst_caps_copy(caps);
  for (guint i = 0; i < gst_caps_get_size(any_rate); i++)
    gst_structure_remove_field(gst_caps_get_structure(any_rate, i), "framerate");
  g_autoptr(GstCaps) result = gst_caps_merge(gst_caps_copy(caps), any_rate);
  return query_filter_caps(result, filter);
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, GstCaps *out) {
  GstEvenRate *self = GST_EVEN_RATE(base);
  gint frames = 0, seconds = 1;
  gst_structure_get_fraction(gst_caps_get_structure(in, 0), "framerate", &frames, &seconds);
  GST_OBJECT_LOCK(self);
  self->delay = frames > 0 ? gst_util_uint64_scale_int(GST_SECOND, seconds, frames) : 0;
  GST_OBJECT_UNLOCK(self);
  log_info(self, "From %d/%d to %" GST_PTR_FORMAT, frames, seconds, out);

  frames = 0;
  gst_structure_get_fraction(gst_caps_get_structure(out, 0), "framerate", &frames, &seconds);
  self->begun &= frames == self->frames && seconds == self->seconds;
  self->frames = frames;
  self->seconds = seconds;
  return TRUE;
}

static guint64 tick_at(GstEvenRate *self, GstClockTime time) {
  GstClockTime start = GST_BASE_TRANSFORM(self)->segment.start;
  return gst_util_uint64_scale_round(MAX(time, start) - start, self->frames,
                                     self->seconds * GST_SECOND);
}

static GstClockTime time_of(GstEvenRate *self, guint64 tick) {
  return GST_BASE_TRANSFORM(self)->segment.start +
         gst_util_uint64_scale(tick, self->seconds * GST_SECOND, self->frames);
}

static GstFlowReturn fill_until(GstEvenRate *self, guint64 end) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (; self->held && self->next < end && flow == GST_FLOW_OK; self->next++) {
    GstBuffer *frame = gst_buffer_copy(self->held);
    GST_BUFFER_PTS(frame) = time_of(self, self->next);
    GST_BUFFER_DTS(frame) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_DURATION(frame) = time_of(self, self->next + 1) - GST_BUFFER_PTS(frame);
    GST_BUFFER_OFFSET(frame) = self->next;
    GST_BUFFER_OFFSET_END(frame) = self->next + 1;
    if (self->next > self->first)
      GST_BUFFER_FLAG_UNSET(frame, GST_BUFFER_FLAG_DISCONT);
    flow = gst_pad_push(GST_BASE_TRANSFORM_SRC_PAD(self), frame);
  }
  return flow;
}

/* Shows the held frame for as long as it lasts. Video shorter than a tick still gives one frame. */
static void finish(GstEvenRate *self) {
  if (!self->held)
    return;
  GstClockTime time = GST_BUFFER_PTS(self->held), length = GST_BUFFER_DURATION(self->held);
  guint64 end = GST_CLOCK_TIME_IS_VALID(length)
                    ? tick_at(self, MIN(time + length, GST_BASE_TRANSFORM(self)->segment.stop))
                    : tick_at(self, time) + 1;
  fill_until(self, MAX(end, self->first + 1));
  gst_buffer_replace(&self->held, NULL);
}

static GstFlowReturn generate_output(GstBaseTransform *base, GstBuffer **output) {
  GstEvenRate *self = GST_EVEN_RATE(base);
  GstBuffer *frame = g_steal_pointer(&base->queued_buf);
  *output = NULL;
  if (!frame || self->frames == 0 || base->segment.rate < 0 || !GST_BUFFER_PTS_IS_VALID(frame)) {
    *output = frame;
    return GST_FLOW_OK;
  }
  guint64 tick = tick_at(self, GST_BUFFER_PTS(frame));
  if (!self->begun)
    self->first = self->next = tick;
  self->begun = TRUE;
  if (!self->held)
    self->held = gst_buffer_ref(frame);
  GstFlowReturn flow = fill_until(self, tick);
  gst_buffer_unref(self->held);
  self->held = frame;
  return flow;
}

static gboolean sink_event(GstBaseTransform *base, GstEvent *event) {
  GstEvenRate *self = GST_EVEN_RATE(base);
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_GAP) {
    GstClockTime time;
    gst_event_parse_gap(event, &time, NULL);
    gst_event_unref(event);
    return !self->held || fill_until(self, tick_at(self, time)) == GST_FLOW_OK;
  }
  if (type == GST_EVENT_FLUSH_STOP)
    gst_buffer_replace(&self->held, NULL);
  if (type == GST_EVENT_CAPS || type == GST_EVENT_SEGMENT || type == GST_EVENT_SEGMENT_DONE ||
      type == GST_EVENT_EOS)
    finish(self);
  self->begun &= type != GST_EVENT_SEGMENT;
  return GST_BASE_TRANSFORM_CLASS(even_rate_parent_class)->sink_event(base, event);
}

static gboolean query(GstBaseTransform *base, GstPadDirection direction, GstQuery *query) {
  if (!GST_BASE_TRANSFORM_CLASS(even_rate_parent_class)->query(base, direction, query))
    return FALSE;
  if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION)
    query_reserve_buffer(query);
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
    gboolean live;
    GstClockTime least, most;
    gst_query_parse_latency(query, &live, &least, &most);
    GST_OBJECT_LOCK(base);
    GstClockTime delay = GST_EVEN_RATE(base)->delay;
    GST_OBJECT_UNLOCK(base);
    gst_query_set_latency(query, live, least + delay,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + delay : most);
  }
  return TRUE;
}

static gboolean stop(GstBaseTransform *base) {
  gst_buffer_replace(&GST_EVEN_RATE(base)->held, NULL);
  GST_EVEN_RATE(base)->begun = FALSE;
  return TRUE;
}

static void even_rate_class_init(GstEvenRateClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Even rate", "Filter/Effect/Video",
                                        "Changes the frame rate and keeps the length", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(class);
  transform->transform_caps = transform_caps;
  transform->set_caps = set_caps;
  transform->generate_output = generate_output;
  transform->sink_event = sink_event;
  transform->query = query;
  transform->stop = stop;
}

static void even_rate_init(GstEvenRate *self) {
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
