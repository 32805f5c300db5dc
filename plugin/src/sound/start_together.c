/* starttogether: moves both tracks by one amount, so that the earlier starts at zero. A live source
 * starts whenever its first frame comes. From GStreamer 1.18, the `offset-to-zero` of the Matroska
 * muxers does that. Either pair of pads may be left unlinked.
 *
 * Copied sound is put off by the packet that leads up to it, and Matroska has no edit list to take
 * that back. So video that is not put off already is moved later by as much.
 *
 *   gst-launch-1.0 -e starttogether name=s matroskamux name=mux ! filesink location=a.mkv \
 *     v4l2src ! videoconvert ! vp8enc ! queue ! s.video_sink s.video_src ! mux.video_0 \
 *     autoaudiosrc ! opusenc ! queue ! s.audio_sink s.audio_src ! mux.audio_0
 */
#include "start_together.h"

#include "common/lead_in.h"
#include "common/log.h"
#include "pad_pair.h"

typedef struct {
  PadPair pads;
  /* Its streaming thread. */
  GstSegment segment;
  gboolean moved;
  /* Object lock. */
  gboolean awaited, flushing;
} Lane;

struct _GstStartTogether {
  GstElement parent;
  Lane video, audio;
  GCond changed;
  GstClockTime start; /* object lock: the earliest running time so far */
};

G_DEFINE_TYPE(GstStartTogether, start_together, GST_TYPE_ELEMENT)

static GstStaticPadTemplate templates[] = {
    GST_STATIC_PAD_TEMPLATE("video_sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("video_src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("audio_sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("audio_src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
};

static void set_flag(GstStartTogether *self, gboolean *flag, gboolean value) {
  GST_OBJECT_LOCK(self);
  *flag = value;
  g_cond_broadcast(&self->changed);
  GST_OBJECT_UNLOCK(self);
}

/* Waits for the other lane, as a muxer would. Returns FALSE on a flush. */
static gboolean move(GstStartTogether *self, Lane *lane, GstBuffer *first) {
  GstClockTime time =
      lane->segment.format == GST_FORMAT_TIME
          ? gst_segment_to_running_time(&lane->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(first))
          : GST_CLOCK_TIME_NONE;
  GST_OBJECT_LOCK(self);
  if (lane->awaited || !GST_CLOCK_TIME_IS_VALID(self->start))
    self->start = MIN(self->start, time);
  lane->awaited = FALSE;
  g_cond_broadcast(&self->changed);
  while (!lane->flushing && (self->video.awaited || self->audio.awaited))
    g_cond_wait(&self->changed, GST_OBJECT_GET_LOCK(self));
  GstClockTime start = GST_CLOCK_TIME_IS_VALID(self->start) ? self->start : 0;
  lane->moved = !lane->flushing;
  GST_OBJECT_UNLOCK(self);
  if (!lane->moved)
    return FALSE;
  log_info(self, "Moving the %.5s back by %" GST_TIME_FORMAT, GST_PAD_NAME(lane->pads.sink),
           GST_TIME_ARGS(start));
  gint64 delay = lane == &self->audio
                     ? 0
                     : GST_CLOCK_DIFF(lead_in_ask(lane->pads.sink, MEDIA_VIDEO),
                                      lead_in_ask(self->audio.pads.sink, MEDIA_AUDIO));
  gst_pad_set_offset(lane->pads.src, MAX(delay, 0) - (gint64)start);
  return TRUE;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  Lane *lane = GST_PAD_ELEMENT_PRIVATE(pad);
  if (lane->moved || move(GST_START_TOGETHER(parent), lane, buffer))
    return gst_pad_push(lane->pads.src, buffer);
  gst_buffer_unref(buffer);
  return GST_FLOW_FLUSHING;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStartTogether *self = GST_START_TOGETHER(parent);
  Lane *lane = GST_PAD_ELEMENT_PRIVATE(pad);
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_SEGMENT)
    gst_event_copy_segment(event, &lane->segment);
  else if (type == GST_EVENT_EOS || type == GST_EVENT_GAP)
    set_flag(self, &lane->awaited, FALSE);
  else if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
    set_flag(self, &lane->flushing, type == GST_EVENT_FLUSH_START);
  return gst_pad_event_default(pad, parent, event);
}

static void reset(Lane *lane) {
  gst_segment_init(&lane->segment, GST_FORMAT_UNDEFINED);
  gst_pad_set_offset(lane->pads.src, 0);
  lane->awaited = gst_pad_is_linked(lane->pads.src);
  lane->moved = lane->flushing = FALSE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstStartTogether *self = GST_START_TOGETHER(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    reset(&self->video);
    reset(&self->audio);
    self->start = GST_CLOCK_TIME_NONE;
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    set_flag(self, &self->video.flushing, TRUE);
    set_flag(self, &self->audio.flushing, TRUE);
  }
  return GST_ELEMENT_CLASS(start_together_parent_class)->change_state(element, transition);
}

static void finalize(GObject *object) {
  g_cond_clear(&GST_START_TOGETHER(object)->changed);
  G_OBJECT_CLASS(start_together_parent_class)->finalize(object);
}

static void start_together_class_init(GstStartTogetherClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Start together", "Generic",
                                        "Moves video and audio so that they start at zero",
                                        "gstpipe");
  for (guint i = 0; i < G_N_ELEMENTS(templates); i++)
    gst_element_class_add_static_pad_template(element, &templates[i]);
  element->change_state = change_state;
  G_OBJECT_CLASS(class)->finalize = finalize;
}

static void add_lane(GstStartTogether *self, Lane *lane, GstStaticPadTemplate *pair) {
  pad_pair_add(&lane->pads, self, pair);
  gst_pad_set_chain_function(lane->pads.sink, chain);
  gst_pad_set_event_function(lane->pads.sink, sink_event);
}

static void start_together_init(GstStartTogether *self) {
  g_cond_init(&self->changed);
  add_lane(self, &self->video, &templates[0]);
  add_lane(self, &self->audio, &templates[2]);
}
