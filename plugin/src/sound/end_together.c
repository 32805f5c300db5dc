/* endtogether: once the pipeline has been told to stop, cuts each track where the other has ended.
 * The faster encoder is far ahead of the slower by then. It stands right before a muxer, which
 * takes both tracks at one pace, so whatever ran ahead is still waiting upstream.
 *
 *   gst-launch-1.0 -e endtogether name=e matroskamux name=mux ! filesink location=a.mkv \
 *     videotestsrc ! vp8enc ! queue ! e.video_sink e.video_src ! mux.video_0 \
 *     audiotestsrc ! opusenc ! queue max-size-time=0 ! e.audio_sink e.audio_src ! mux.audio_0
 */
#include "end_together.h"

#include "common/log.h"
#include "pad_pair.h"

typedef struct {
  PadPair pads;
  GstSegment segment; /* its streaming thread */
  /* Object lock. These are running times. */
  GstClockTime latest, end; /* where the latest packet so far starts and ends */
  gboolean ended;
} Lane;

struct _GstEndTogether {
  GstElement parent;
  Lane video, audio;
  gboolean stopping; /* object lock */
};

G_DEFINE_TYPE(GstEndTogether, end_together, GST_TYPE_ELEMENT)

static GstStaticPadTemplate templates[] = {
    GST_STATIC_PAD_TEMPLATE("video_sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("video_src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("audio_sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("audio_src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
};

static GstClockTime start_of(const Lane *lane, GstBuffer *buffer) {
  return lane->segment.format == GST_FORMAT_TIME
             ? gst_segment_to_running_time(&lane->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer))
             : GST_CLOCK_TIME_NONE;
}

/* Whether a lane ends before this packet. Needs the object lock. Frames that are shown before one
 * that has gone are let through, so none is missing from the last few. */
static gboolean ends_before(GstEndTogether *self, Lane *lane, GstBuffer *buffer) {
  const Lane *other = lane == &self->video ? &self->audio : &self->video;
  GstClockTime start = start_of(lane, buffer);
  if (!GST_CLOCK_TIME_IS_VALID(start) || start < lane->latest)
    return FALSE;
  if (self->stopping && other->ended && lane->end > 0 && start >= other->end)
    return TRUE;
  lane->latest = start;
  lane->end = start + (GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : 0);
  return FALSE;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  Lane *lane = GST_PAD_ELEMENT_PRIVATE(pad);
  GST_OBJECT_LOCK(parent);
  gboolean had_ended = lane->ended;
  gboolean ended = lane->ended = had_ended || ends_before(GST_END_TOGETHER(parent), lane, buffer);
  GST_OBJECT_UNLOCK(parent);
  if (!ended)
    return gst_pad_push(lane->pads.src, buffer);
  if (!had_ended) {
    log_info(parent, "Cut the %.5s at %" GST_TIME_FORMAT, GST_PAD_NAME(pad),
             GST_TIME_ARGS(lane->end));
    gst_pad_push_event(lane->pads.src, gst_event_new_eos());
  }
  /* Another file may still want what upstream has. */
  gst_buffer_unref(buffer);
  return GST_FLOW_OK;
}

static void reset(Lane *lane) {
  gst_segment_init(&lane->segment, GST_FORMAT_UNDEFINED);
  lane->latest = lane->end = 0;
  lane->ended = FALSE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  Lane *lane = GST_PAD_ELEMENT_PRIVATE(pad);
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT)
    gst_event_copy_segment(event, &lane->segment);
  GST_OBJECT_LOCK(parent);
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
    reset(lane);
  gboolean is_late = lane->ended && GST_EVENT_IS_SERIALIZED(event);
  lane->ended |= GST_EVENT_TYPE(event) == GST_EVENT_EOS;
  GST_OBJECT_UNLOCK(parent);
  if (!is_late && GST_EVENT_TYPE(event) == GST_EVENT_EOS)
    log_info(parent, "The %.5s has ended at %" GST_TIME_FORMAT, GST_PAD_NAME(pad),
             GST_TIME_ARGS(lane->end));
  if (!is_late)
    return gst_pad_event_default(pad, parent, event);
  gst_event_unref(event);
  return TRUE;
}

static gboolean send_event(GstElement *element, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) {
    log_info(element, "Stopping");
    GST_OBJECT_LOCK(element);
    GST_END_TOGETHER(element)->stopping = TRUE;
    GST_OBJECT_UNLOCK(element);
  }
  gst_event_unref(event);
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstEndTogether *self = GST_END_TOGETHER(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    reset(&self->video);
    reset(&self->audio);
    self->stopping = FALSE;
  }
  return GST_ELEMENT_CLASS(end_together_parent_class)->change_state(element, transition);
}

static void end_together_class_init(GstEndTogetherClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "End together", "Generic",
                                        "Ends video and audio at one time after a stop", "gstpipe");
  for (guint i = 0; i < G_N_ELEMENTS(templates); i++)
    gst_element_class_add_static_pad_template(element, &templates[i]);
  element->send_event = send_event;
  element->change_state = change_state;
}

static void add_lane(GstEndTogether *self, Lane *lane, GstStaticPadTemplate *pair) {
  pad_pair_add(&lane->pads, self, pair);
  gst_pad_set_chain_function(lane->pads.sink, chain);
  gst_pad_set_event_function(lane->pads.sink, sink_event);
}

static void end_together_init(GstEndTogether *self) {
  /* A pipeline tells only its sources to stop. */
  GST_OBJECT_FLAG_SET(self, GST_ELEMENT_FLAG_SOURCE);
  add_lane(self, &self->video, &templates[0]);
  add_lane(self, &self->audio, &templates[2]);
}
