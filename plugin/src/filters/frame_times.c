/* frametimes: gives decoded frames times that rise, and has each last until the next. The lengths
 * that decoders give come from a header's rate, which may be an average or nonsense. No frame is
 * added or lost, and times that go back give a warning. It holds one frame back, so it is not for
 * live video.
 *
 *   gst-launch-1.0 filesrc location=in.avi ! decodebin ! frametimes ! autovideosink
 */
#include "frame_times.h"

#include "common/element.h"
#include "common/log.h"
#include "common/queries.h"

/* For a frame of which nothing tells how long it lasts. */
#define USUAL_LENGTH (GST_SECOND / 25)
/* A header's rate above this is more likely the unit of its times. */
#define HIGHEST_RATE 240
/* A frame that is no further than this from its time looks in sync. */
#define UNSEEN_STEP (GST_SECOND / 20)
/* How far a frame is put off to give the one before it its full length. */
#define LONGEST_DELAY (GST_SECOND / 8)

struct _GstFrameTimes {
  GstElement parent;
  GstPad *sink, *src;
  /* Streaming thread. */
  GstBuffer *held;
  gboolean begun;     /* a frame has gone out */
  gboolean backwards; /* the segment plays in reverse, and is left alone */
  gboolean has_warned;
  GstClockTime declared;  /* a frame's length by the caps, or 0 */
  gboolean rate_is_wrong; /* that length is not to be believed */
  GstClockTime last;      /* the time of this segment's last frame */
  GstClockTime stated;    /* the latest time that a frame came with */
  GstClockTime step;      /* from the frame before it, or 0 */
  GstClockTime shift;     /* makes up for times that started again */
};

G_DEFINE_TYPE(GstFrameTimes, frame_times, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

/* How long a frame lasts if no other follows it. */
static GstClockTime own_length(GstFrameTimes *self, GstBuffer *frame) {
  GstClockTime own = GST_BUFFER_DURATION(frame);
  gboolean is_declared = ABS(GST_CLOCK_DIFF(own, self->declared)) < GST_MSECOND;
  if (GST_CLOCK_TIME_IS_VALID(own) && own > 0 && !(self->rate_is_wrong && is_declared))
    return own;
  return self->step > 0 ? self->step : own;
}

static GstFlowReturn release(GstFrameTimes *self, GstClockTime length) {
  GST_BUFFER_DURATION(self->held) = length;
  self->begun = TRUE;
  return gst_pad_push(self->src, g_steal_pointer(&self->held));
}

static void release_last(GstFrameTimes *self) {
  GstFlowReturn flow = self->held ? release(self, own_length(self, self->held)) : GST_FLOW_OK;
  /* No source will hear of it, and the end of the stream would pass for success. */
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR(self, flow);
}

/* Encoders and muxers size their work by the rate, so one that is wrong is taken away. */
static gboolean push_caps(GstFrameTimes *self, GstCaps *given) {
  g_autoptr(GstCaps) caps = gst_caps_copy(given);
  if (self->rate_is_wrong) {
    log_info(self, "Frames are not %" GST_TIME_FORMAT " apart", GST_TIME_ARGS(self->declared));
    gst_caps_set_simple(caps, "framerate", GST_TYPE_FRACTION, 0, 1, NULL);
  }
  return gst_pad_push_event(self->src, gst_event_new_caps(caps));
}

static void warn_of_step_back(GstFrameTimes *self, GstClockTime time) {
  if (self->has_warned)
    return;
  self->has_warned = TRUE;
  GST_ELEMENT_WARNING(self, STREAM, DECODE,
                      ("The video's times go back by %d ms. Its frames are kept in order, but may "
                       "be mistimed or out of sync. Remux the file to MP4 first.",
                       (gint)MIN((self->stated - time) / GST_MSECOND, G_MAXINT)),
                      (NULL));
}

static GstClockTime time_of(GstFrameTimes *self, GstBuffer *frame) {
  if (!GST_CLOCK_TIME_IS_VALID(self->last))
    return self->stated = GST_BUFFER_PTS_IS_VALID(frame) ? GST_BUFFER_PTS(frame) : 0;
  GstClockTime step = own_length(self, self->held ? self->held : frame);
  GstClockTime next = self->last + (GST_CLOCK_TIME_IS_VALID(step) && step ? step : USUAL_LENGTH);
  if (!GST_BUFFER_PTS_IS_VALID(frame))
    return next;
  GstClockTime time = GST_BUFFER_PTS(frame) + self->shift;
  if (time + UNSEEN_STEP < self->stated)
    warn_of_step_back(self, time);
  if (time + GST_SECOND / 2 < self->last) {
    log_info(self, "The times start again at %" GST_TIME_FORMAT, GST_TIME_ARGS(next));
    self->shift += next - time;
    return self->stated = next;
  }
  self->stated = MAX(self->stated, time);
  if (time > self->last)
    return time;
  /* Decoders repeat a time beside B-frames where a container, as AVI, has only decoding times. */
  GstClockTime usual = self->rate_is_wrong ? 0 : self->declared;
  return MAX(MIN(self->last + usual, time + LONGEST_DELAY), self->last + GST_MSECOND);
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *frame) {
  GstFrameTimes *self = GST_FRAME_TIMES(parent);
  if (self->backwards)
    return gst_pad_push(self->src, frame);
  GstClockTime time = time_of(self, frame);
  if (GST_CLOCK_TIME_IS_VALID(self->last))
    self->step = time - self->last;
  self->last = time;
  if (self->held && !self->begun && self->step < self->declared / 8) {
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(self->sink);
    self->rate_is_wrong = TRUE;
    push_caps(self, caps);
  }
  GstFlowReturn flow = self->held ? release(self, self->step) : GST_FLOW_OK;
  self->held = gst_buffer_make_writable(frame);
  GST_BUFFER_PTS(self->held) = time;
  return flow;
}

static gboolean set_caps(GstFrameTimes *self, GstCaps *caps) {
  gint frames = 0, seconds = 1;
  gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &frames, &seconds);
  GstClockTime declared = frames > 0 ? gst_util_uint64_scale_int(GST_SECOND, seconds, frames) : 0;
  if (declared != self->declared)
    self->rate_is_wrong = declared > 0 && declared < GST_SECOND / HIGHEST_RATE;
  self->declared = declared;
  return push_caps(self, caps);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstFrameTimes *self = GST_FRAME_TIMES(parent);
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_CAPS: {
    g_autoptr(GstEvent) taken = event;
    GstCaps *caps;
    gst_event_parse_caps(taken, &caps);
    release_last(self);
    return set_caps(self, caps);
  }
  case GST_EVENT_SEGMENT: {
    const GstSegment *segment;
    gst_event_parse_segment(event, &segment);
    release_last(self);
    self->backwards = segment->rate < 0;
    self->last = GST_CLOCK_TIME_NONE;
    self->shift = 0;
    break;
  }
  case GST_EVENT_STREAM_START:
  case GST_EVENT_GAP:
  case GST_EVENT_SEGMENT_DONE:
  case GST_EVENT_EOS:
    release_last(self);
    break;
  case GST_EVENT_FLUSH_STOP:
    gst_buffer_replace(&self->held, NULL);
    break;
  default:
    break;
  }
  return gst_pad_event_default(pad, parent, event);
}

/* A decoder with a fixed number of buffers needs one more, and may ask for them all back. */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_DRAIN)
    release_last(GST_FRAME_TIMES(parent));
  gboolean answered = gst_pad_query_default(pad, parent, query);
  if (answered && GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION)
    query_reserve_buffer(query);
  return answered;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  GstFrameTimes *self = GST_FRAME_TIMES(element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(frame_times_parent_class)->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
    gst_buffer_replace(&self->held, NULL);
    self->begun = self->rate_is_wrong = self->has_warned = FALSE;
    self->declared = self->step = 0;
  }
  return result;
}

static void frame_times_class_init(GstFrameTimesClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Frame times", "Filter/Video",
                                        "Has each frame last until the next", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void frame_times_init(GstFrameTimes *self) {
  self->last = GST_CLOCK_TIME_NONE;
  self->sink = element_add_proxy_pad(self, &sink_template);
  self->src = element_add_proxy_pad(self, &src_template);
  gst_pad_set_chain_function(self->sink, chain);
  gst_pad_set_event_function(self->sink, sink_event);
  gst_pad_set_query_function(self->sink, sink_query);
}
