/* What becomes of each frame that reaches stillgate: it is written, encoded, or held back as part
 * of a fade. */
#include "common/element.h"
#include "common/held_frames.h"
#include "common/log.h"
#include "force_keyframe.h"
#include "still_gate_private.h"

/* A buffer that stands for this many frames is worth a keyframe at once. */
#define MIN_HELD_FRAMES 3
/* Other tracks wait at the muxer for a fade, and Matroska cannot reach back more than 32 s. */
#define LONGEST_FADE (10 * GST_SECOND)
/* More frames than any encoder holds back. */
#define MAX_PADDING 1000

/* A picture on its way through. */
typedef struct {
  GstBuffer *buffer;
  guint fade; /* the frames before it that lie on the way to it */
  GstClockTime fade_start;
  gboolean anchors; /* a fade may start or end at it, so it must be a still however short it is */
} Picture;

void still_gate_forget_picture(GstStillGate *self) {
  if (self->still != 0)
    log_info(self,
             "Still %" G_GUINT64_FORMAT " ended after %" G_GUINT64_FORMAT " frames of its picture",
             self->still, self->repeats);
  gst_buffer_replace(&self->picture, NULL);
  self->ended |= self->still != 0;
  self->is_minor = FALSE;
  self->still = self->repeats = 0;
}

static SpliceState state_of(GstStillGate *self) {
  SpliceState state = self->repeat ? still_repeat_state(self->repeat) : (SpliceState){0};
  /* Padding would take the encoder's time past a segment's end. */
  gboolean may_pad = !GST_CLOCK_TIME_IS_VALID(self->segment.stop);
  state.may_fade &= !self->live && self->readable && self->segment.rate > 0 &&
                    fade_run_takes(&self->info) && (state.in_step || may_pad);
  return state;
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

/* The frames from one keyframe to the next, or 0 if there is no rate. Needs the object lock. */
static guint group_length(GstStillGate *self) {
  const GstVideoInfo *info = &self->info;
  if (info->fps_n <= 0)
    return 0;
  guint64 length =
      gst_util_uint64_scale_round(self->keyframe_interval, info->fps_n, info->fps_d * GST_SECOND);
  return CLAMP(length, 1, G_MAXINT);
}

/* Needs the object lock. */
static gboolean keyframe_is_due(GstStillGate *self, GstClockTime running_time,
                                GstClockTime duration) {
  const GstVideoInfo *info = &self->info;
  GstClockTime interval = self->keyframe_interval;
  if (interval > 0 && info->fps_n > 0)
    interval = gst_util_uint64_scale(group_length(self), info->fps_d * GST_SECOND, info->fps_n);
  return self->restart ||
         (interval > 0 && keyframes_due(&self->keyframes, running_time, duration, interval));
}

/* Why a still begins with this frame, or NULL if none does. `held` counts the frames that its
 * buffer has left, itself included. */
static const gchar *reason_to_begin(GstStillGate *self, const StillFrame *frame, SpliceState state,
                                    guint64 held) {
  guint quarter = frame->group_length / 4;
  /* A small change that cannot be a patch is left to the encoder, unless it lasts. */
  if (held >= MIN_HELD_FRAMES && (!self->is_minor || state.in_step || held >= quarter))
    return "its buffer is held";
  /* Single frames promise nothing, so they wait for a keyframe that is due anyway: video that only
   * hesitates, or whose frames were doubled, must not pay for extra ones. */
  return frame->keyframe && self->repeats > quarter ? "the picture has stopped changing" : NULL;
}

/* Decides whether a frame is a keyframe, and whether a still starts with it. */
static void plan(GstStillGate *self, StillFrame *frame, GstClockTime running_time, guint64 held,
                 gboolean anchors) {
  SpliceState state = self->still == 0 ? state_of(self) : (SpliceState){0};
  GST_OBJECT_LOCK(self);
  frame->group_length = group_length(self);
  frame->announcement =
      keyframes_answer(&self->keyframes, &self->segment, frame->pts, running_time);
  frame->keyframe = (self->ended && !state.in_step) || frame->announcement ||
                    keyframe_is_due(self, running_time, frame->duration);
  const gchar *reason = NULL;
  if (self->keyframe_interval > 0 && self->still == 0 && self->info.fps_n > 0 &&
      self->segment.rate > 0)
    reason = anchors ? "a fade needs it" : reason_to_begin(self, frame, state, held);
  if (reason) {
    self->still = ++self->stills;
    frame->keyframe |= !(self->is_minor && state.in_step);
  }
  if (frame->keyframe)
    self->keyframes.last = running_time;
  GST_OBJECT_UNLOCK(self);
  if (reason)
    log_info(self, "Still %" G_GUINT64_FORMAT " begun at %" GST_TIME_FORMAT ": %s", self->still,
             GST_TIME_ARGS(frame->pts), reason);
  if (frame->keyframe)
    log_debug(self, "Keyframe at %" GST_TIME_FORMAT "%s", GST_TIME_ARGS(frame->pts),
              frame->announcement ? ", as requested" : "");
  frame->still = self->still;
  /* The picture that a fade leads to is no keyframe in the stream, so the next frame is. */
  self->restart = frame->keyframe && frame->fade > 0;
  self->ended = FALSE;
  self->repeats++;
}

/* Gives a frame that is shown at `pts` its place in the encoder's time. */
static void place(GstStillGate *self, StillFrame *frame, GstClockTime pts) {
  frame->encoder_pts = pts - MIN(self->cut, GST_CLOCK_DIFF(self->segment.start, pts));
  frame->encoder_running_time =
      gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, frame->encoder_pts);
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
  allowance_earn(&self->allowance, frame->fade + written);
  if (written || flow != GST_FLOW_OK)
    return flow;

  guint64 following = frame->still != 0 ? frames_in(&self->info, held) - index - 1 : 0;
  if (!frame->padding && state_of(self).patches)
    allowance_spend(&self->allowance, self->srcpad, &self->info, following);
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

/* Gives an encoder with delay a still's first frame again and again, until its keyframe comes out.
 * So the still is being written by its second frame, and a fade can follow it at any time. */
static GstFlowReturn pad(GstStillGate *self, GstBuffer *buffer, guint64 index,
                         const StillFrame *first) {
  GstFlowReturn flow = GST_FLOW_OK;
  guint count = 0;
  for (; flow == GST_FLOW_OK && state_of(self).awaits_keyframe; count++) {
    if (count == MAX_PADDING) {
      GST_ELEMENT_ERROR(self, STREAM, ENCODE,
                        ("The encoder holds back too many frames for fades to be written. Use "
                         "another encoder, or turn encode-once off."),
                        (NULL));
      return GST_FLOW_ERROR;
    }
    StillFrame frame = {.padding = TRUE};
    place(self, &frame, first->pts + first->duration);
    self->cut -= first->duration;
    flow = deliver(self, buffer, index, &frame);
  }
  /* Their packets are dropped, so the encoder's next cannot refer to them. */
  self->restart |= count > 0 && state_of(self).longest_fade == 0;
  return flow;
}

static GstFlowReturn send_frame(GstStillGate *self, Picture picture, guint64 index, guint64 count) {
  GstClockTime start = frames_time(&self->info, picture.buffer, index);
  GstClockTime end = frames_time(&self->info, picture.buffer, index + 1);
  if (!gst_segment_clip(&self->segment, GST_FORMAT_TIME, start, end, &start, &end))
    return start >= self->segment.stop && self->segment.rate > 0 ? GST_FLOW_EOS : GST_FLOW_OK;
  GstClockTime running_time = gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, start);
  if (self->live && index > 0)
    pace(self, running_time);

  StillFrame frame = {
      .pts = start,
      .duration = end > start ? end - start : GST_CLOCK_TIME_NONE,
      .fade = index == 0 ? picture.fade : 0,
      .fade_start = picture.fade_start,
      .live = self->live,
  };
  if (frame.fade > 0)
    self->cut += start - frame.fade_start;
  place(self, &frame, start);
  plan(self, &frame, running_time, count - index, picture.anchors);
  GstFlowReturn flow = deliver(self, picture.buffer, index, &frame);
  gboolean opens_still = frame.keyframe && frame.still != 0 && end > start;
  return flow == GST_FLOW_OK && opens_still && state_of(self).may_fade
             ? pad(self, picture.buffer, index, &frame)
             : flow;
}

static GstFlowReturn send_picture(GstStillGate *self, Picture picture) {
  GstBuffer *buffer = picture.buffer;
  if (self->picture &&
      (picture.fade > 0 || !frames_equal(&self->info, self->readable, self->picture, buffer))) {
    gboolean is_minor = state_of(self).patches && self->readable &&
                        !GST_BUFFER_FLAG_IS_SET(buffer, FRAME_FLAG_NEW_SCENE) &&
                        frames_mostly_equal(&self->info, self->picture, buffer);
    still_gate_forget_picture(self);
    self->is_minor = is_minor;
  }
  gst_buffer_replace(&self->picture, buffer);

  GstFlowReturn flow = GST_FLOW_OK;
  guint64 count = frames_in(&self->info, buffer);
  for (guint64 index = 0; index < count && flow == GST_FLOW_OK; index++)
    flow = send_frame(self, picture, index, count);
  return flow;
}

/* Sends `end`, with the first `count` frames that were held back as the fade that leads to it. */
static GstFlowReturn send_fade(GstStillGate *self, GstBuffer *end, guint count) {
  g_autoptr(GstBuffer) buffer = gst_buffer_ref(end);
  Picture picture = {buffer, count, self->fade.start, count > 0 && !state_of(self).in_step};
  fade_run_clear(&self->fade);
  return send_picture(self, picture);
}

GstFlowReturn still_gate_end_fade(GstStillGate *self) {
  return self->fade.count > 0 ? send_fade(self, self->fade.last, self->fade.count - 1)
                              : GST_FLOW_OK;
}

static gboolean is_fading(GstStillGate *self, GstBuffer *buffer) {
  return GST_BUFFER_FLAG_IS_SET(buffer, FRAME_FLAG_FADING) && frames_in(&self->info, buffer) == 1;
}

/* Whether a buffer's first frame may be part of a written fade, or the end of one, by its time. */
static gboolean has_room(GstStillGate *self, GstBuffer *buffer, SpliceState state) {
  GstClockTime start = GST_BUFFER_PTS(buffer), end = frames_time(&self->info, buffer, 1);
  if (!state.may_fade || state.longest_fade <= self->fade.count || end <= start ||
      start < self->segment.start || end > self->segment.stop ||
      (self->fade.count > 0 && start > self->fade.start + LONGEST_FADE))
    return FALSE;
  GstClockTime running_time = gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, start);
  /* OpenH264 shows the end of a fade too late if a keyframe of another picture comes right after.
   */
  if (is_fading(self, buffer))
    running_time += end - start;
  GST_OBJECT_LOCK(self);
  gboolean room = self->keyframe_interval > 0 && !keyframe_is_due(self, running_time, end - start);
  GST_OBJECT_UNLOCK(self);
  return room;
}

/* An encoder that is not in step pays for each piece of a fade with keyframes, so it gets all that
 * is left of an uneven one. */
static GstFlowReturn begin_fade(GstStillGate *self, GstBuffer *buffer) {
  SpliceState state = state_of(self);
  gboolean is_worthwhile = state.may_fade && (state.in_step || !self->fade_is_uneven);
  if (!is_worthwhile || !self->picture || !has_room(self, buffer, state))
    return send_picture(self, (Picture){buffer, .anchors = is_worthwhile && !state.in_step});
  fade_run_add(&self->fade, self->picture, buffer);
  return GST_FLOW_OK;
}

static GstFlowReturn take_timed(GstStillGate *self, GstBuffer *buffer) {
  gboolean fading = is_fading(self, buffer);
  if (self->fade.count > 0 && has_room(self, buffer, state_of(self))) {
    if (!fade_run_leads_to(&self->fade, &self->info, buffer)) {
      log_debug(self, "The fade is uneven at %" GST_TIME_FORMAT, GST_TIME_ARGS(buffer->pts));
      self->fade_is_uneven = TRUE;
    } else if (fading) {
      fade_run_add(&self->fade, self->picture, buffer);
      return GST_FLOW_OK;
    } else {
      self->fade_is_uneven = FALSE;
      return send_fade(self, buffer, self->fade.count);
    }
  }
  self->fade_is_uneven &= fading;
  GstFlowReturn flow = still_gate_end_fade(self);
  if (flow != GST_FLOW_OK)
    return flow;
  return fading ? begin_fade(self, buffer) : send_picture(self, (Picture){.buffer = buffer});
}

GstFlowReturn still_gate_take(GstStillGate *self, GstBuffer *buffer) {
  if (GST_BUFFER_PTS_IS_VALID(buffer) && self->segment.format == GST_FORMAT_TIME) {
    learn_latency(self);
    return take_timed(self, buffer);
  }
  GstFlowReturn flow = still_gate_end_fade(self);
  still_gate_forget_picture(self);
  StillFrame untimed = {.encoder_pts = GST_BUFFER_PTS(buffer),
                        .encoder_running_time = GST_CLOCK_TIME_NONE,
                        .keyframe = self->ended || self->restart};
  self->ended = self->restart = FALSE;
  return flow == GST_FLOW_OK ? deliver(self, buffer, 0, &untimed) : flow;
}
