/* Cuts decoded video whose frames each last until the next. A start or an end lands on the nearest
 * edge of a frame. Where none is near, as in a recording of an idle screen, the frame that is on
 * show is cut short. */
#include "cutter.h"

/* For a frame that does not say how long it lasts. */
#define USUAL_LENGTH (GST_SECOND / 25)

/* In frames of the usual length. */
#define LONGEST_LAST 3

typedef struct {
  GstBuffer *before; /* the last frame before the start */
  gint64 slip;       /* from the start to the edge that it has landed on */
} Frames;

/* Where `time`, which is within a frame, lands. */
static gint64 landed(gint64 time, gint64 frame_start, gint64 frame_end) {
  gint64 edge = time - frame_start < frame_end - time ? frame_start : frame_end;
  return ABS(edge - time) <= UNSEEN_STEP ? edge : time;
}

static gint64 length_of(GstBuffer *frame) {
  return GST_BUFFER_DURATION_IS_VALID(frame) && frame->duration ? (gint64)frame->duration
                                                                : USUAL_LENGTH;
}

/* How long a frame lasts by the caps. */
static gint64 usual_length(Cutter *cutter) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(cutter->sink);
  gint frames = 0, seconds = 1;
  gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &frames, &seconds);
  return frames > 0 ? (gint64)gst_util_uint64_scale_int(GST_SECOND, seconds, frames) : USUAL_LENGTH;
}

static GstFlowReturn take(Cutter *cutter, GstBuffer *given) {
  Frames *self = cutter->state;
  g_autoptr(GstBuffer) frame = given;
  gint64 from = cutter_from(cutter), end = cutter->lane->trim->end;
  gint64 time = cutter_time(cutter, GST_BUFFER_PTS(frame)), next = time + length_of(frame);
  if (time == NO_TIME)
    return GST_FLOW_OK;
  cutter_reach(cutter, next);
  if (!cutter->has_given) {
    gboolean was_skipped = self->before != NULL;
    gst_buffer_replace(&self->before, frame);
    /* A part that is shorter than a frame still has one. */
    if (next <= from || (time < from && landed(from, time, next) == next && next < end))
      return GST_FLOW_OK;
    gst_buffer_replace(&self->before, NULL);
    gboolean is_edge =
        time < from ? landed(from, time, next) == time : was_skipped && time - from <= UNSEEN_STEP;
    self->slip = is_edge ? time - from : 0;
    time = is_edge || !(time < from || was_skipped) ? time : from;
  }
  gboolean is_last = next >= end;
  if (is_last && time < end)
    next = landed(end, time, next) > time || cutter->has_given ? landed(end, time, next) : next;
  GstFlowReturn flow = GST_FLOW_OK;
  if (!cutter->has_given && time >= end) {
    /* The picture starts only after the part. A file needs a frame, and this is the nearest. */
    flow = cutter_give(cutter, g_steal_pointer(&frame), from - cutter_zero(cutter), NO_TIME,
                       next - time);
  } else if (time < MIN(next, end)) {
    gint64 zero = self->slip + cutter_zero(cutter);
    /* Encoders give the last frame the usual length, so a long one is shown again at its end. */
    gint64 again = is_last && next - time > LONGEST_LAST * usual_length(cutter)
                       ? next - usual_length(cutter)
                       : next;
    flow = cutter_give(cutter, gst_buffer_ref(frame), time - zero, NO_TIME, again - time);
    if (again < next && flow == GST_FLOW_OK)
      flow = cutter_give(cutter, gst_buffer_ref(frame), again - zero, NO_TIME, next - again);
  }
  if (is_last)
    cutter_end(cutter);
  return flow;
}

/* Sound may outlast the picture, and a player then goes on showing the last frame. */
static void drain(Cutter *cutter) {
  Frames *self = cutter->state;
  if (!self->before || cutter->sought != NO_TIME)
    return;
  gint64 length = length_of(self->before);
  cutter_give(cutter, g_steal_pointer(&self->before), 0, NO_TIME, length);
}

static void flush(Cutter *cutter) {
  gst_buffer_replace(&((Frames *)cutter->state)->before, NULL);
}

const Blade FRAME_BLADE = {sizeof(Frames), take, drain, flush, 0, "ANY"};
