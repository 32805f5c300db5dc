#include "lockstep.h"

#include "common/held_frames.h"
#include "common/lock.h"
#include "common/log.h"

/* A held buffer follows the audio in steps of this length, and of several frames at any rate, so
 * that each step is still a held buffer, and whatever converts it runs rarely. */
#define VIDEO_STEP (10 * GST_SECOND)
#define MIN_VIDEO_STEP_FRAMES 4

/* More than an encoder and a muxer hold back between them. */
#define VIDEO_DELAY_FRAMES 256
#define MIN_VIDEO_DELAY (5 * GST_SECOND)
#define AUDIO_DELAY_SAMPLES 12288
#define MIN_AUDIO_DELAY (GST_SECOND / 2)

static Stream *follower_of(Lockstep *self) {
  return self->leader == &self->video ? &self->audio : &self->video;
}

static gboolean follower_starves(Lockstep *self) {
  return self->wanted > self->leader->reached;
}

/* Audio never outlasts the video, even when it leads: a source that is pulled from, as most audio
 * files are, takes no notice of an end of stream sent to the pipeline. */
static GstClockTime audio_limit(Lockstep *self) {
  return self->video.ended ? self->video.reached : GST_CLOCK_TIME_NONE;
}

/* Cuts and pushes an audio buffer. Returns EOS once the limit is reached. */
static GstFlowReturn push_audio(Lockstep *self, const Track *track, GstBuffer *buffer,
                                GstClockTime limit) {
  GstClockTime end = track_end_of(track, buffer);
  if (GST_CLOCK_TIME_IS_VALID(end) && end > limit)
    log_info(GST_PAD_PARENT(self->audio.pads.src), "Cut the audio at %" GST_TIME_FORMAT,
             GST_TIME_ARGS(limit));
  buffer = track_cut_audio(track, buffer, track_running_time(track, GST_BUFFER_PTS(buffer)), limit);
  GstFlowReturn flow = buffer ? gst_pad_push(self->audio.pads.src, buffer) : GST_FLOW_OK;
  return flow == GST_FLOW_OK && GST_CLOCK_TIME_IS_VALID(end) && end >= limit ? GST_FLOW_EOS : flow;
}

/* Records that a stream has stopped short, and ends it downstream without waiting for upstream. */
static void finish(Lockstep *self, Stream *stream, GstFlowReturn flow) {
  g_mutex_lock(&self->lock);
  gboolean first = stream->flow == GST_FLOW_OK;
  if (first) {
    stream->flow = flow;
    stream->ended |= flow != GST_FLOW_FLUSHING;
  }
  g_cond_broadcast(&self->changed);
  g_mutex_unlock(&self->lock);
  if (!first || flow == GST_FLOW_FLUSHING)
    return;
  log_info(GST_PAD_PARENT(stream->pads.src), "The %s ended (%s)",
           stream == &self->video ? "video" : "audio", gst_flow_get_name(flow));
  if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR && stream == self->leader)
    GST_ELEMENT_FLOW_ERROR(GST_PAD_PARENT(stream->pads.src), flow);
  if (flow == GST_FLOW_EOS || stream == self->leader)
    gst_pad_push_event(stream->pads.src, gst_event_new_eos());
}

static GstFlowReturn push_item(Lockstep *self, GstMiniObject *item, GstClockTime limit) {
  if (GST_IS_BUFFER(item))
    return self->leader == &self->audio
               ? push_audio(self, &self->queued_track, GST_BUFFER(item), limit)
               : gst_pad_push(self->video.pads.src, GST_BUFFER(item));
  GstEvent *event = GST_EVENT(item);
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) {
    gst_event_unref(event);
    return GST_FLOW_EOS;
  }
  track_handle_event(&self->queued_track, event);
  gst_pad_push_event(self->leader->pads.src, event);
  return GST_FLOW_OK;
}

static void run_queue(gpointer data) {
  Lockstep *self = data;
  g_mutex_lock(&self->lock);
  while (self->leader->flow == GST_FLOW_OK && self->queue.length == 0)
    g_cond_wait(&self->changed, &self->lock);
  GstMiniObject *item = self->leader->flow == GST_FLOW_OK ? g_queue_pop_head(&self->queue) : NULL;
  self->pushing = item != NULL;
  if (item && GST_IS_BUFFER(item)) {
    GstClockTime end = track_end_of(&self->queued_track, GST_BUFFER(item));
    if (GST_CLOCK_TIME_IS_VALID(end))
      self->taken = end;
    g_cond_broadcast(&self->changed);
  }
  GstClockTime limit = audio_limit(self);
  g_mutex_unlock(&self->lock);
  if (!item) {
    gst_pad_pause_task(self->leader->pads.src);
    return;
  }
  gboolean is_buffer = GST_IS_BUFFER(item);
  GstFlowReturn flow = push_item(self, item, limit);
  if (flow != GST_FLOW_OK)
    finish(self, self->leader, flow);
  LOCKED(self);
  self->buffers -= is_buffer;
  self->pushing = FALSE;
  g_cond_broadcast(&self->changed);
}

void lockstep_start(Lockstep *self, Stream *stream) {
  gst_segment_init(&stream->track.segment, GST_FORMAT_TIME);
  g_mutex_lock(&self->lock);
  stream->reached = 0;
  stream->ended = FALSE;
  stream->flow = GST_FLOW_OK;
  if (stream == self->leader)
    self->taken = 0;
  g_mutex_unlock(&self->lock);
  if (stream != self->leader)
    return;
  self->queued_track = stream->track;
  gst_pad_start_task(stream->pads.src, run_queue, self, NULL);
}

void lockstep_interrupt(Lockstep *self, Stream *stream) {
  g_mutex_lock(&self->lock);
  stream->flow = GST_FLOW_FLUSHING;
  g_cond_broadcast(&self->changed);
  g_mutex_unlock(&self->lock);
  if (stream != self->leader)
    return;
  gst_pad_pause_task(stream->pads.src);
  /* Caps and tags outlive a flush, so they stay in the queue. */
  LOCKED(self);
  gboolean stopping = !gst_pad_is_active(stream->pads.src);
  for (guint left = self->queue.length; left > 0; left--) {
    GstMiniObject *item = g_queue_pop_head(&self->queue);
    if (!stopping && GST_IS_EVENT(item) && GST_EVENT_IS_STICKY(item) &&
        GST_EVENT_TYPE(item) != GST_EVENT_EOS && GST_EVENT_TYPE(item) != GST_EVENT_SEGMENT)
      g_queue_push_tail(&self->queue, item);
    else
      gst_mini_object_unref(item);
  }
  self->buffers = 0;
}

static GstFlowReturn lead(Lockstep *self, GstBuffer *buffer) {
  Stream *leader = self->leader;
  GstClockTime end = track_end_of(&leader->track, buffer);
  /* Enough that the two threads seldom wait for each other. Raw video is large. */
  guint slack = leader == &self->audio ? 64 : 2;
  LOCKED(self);
  while (leader->flow == GST_FLOW_OK && self->buffers >= slack &&
         !(follower_starves(self) && leader->reached < self->taken + self->reach))
    g_cond_wait(&self->changed, &self->lock);
  if (leader->flow != GST_FLOW_OK) {
    gst_buffer_unref(buffer);
    return leader->flow;
  }
  if (GST_CLOCK_TIME_IS_VALID(end))
    leader->reached = MAX(leader->reached, end);
  g_queue_push_tail(&self->queue, buffer);
  self->buffers++;
  g_cond_broadcast(&self->changed);
  return GST_FLOW_OK;
}

static GstClockTime longest_delay(const Track *track) {
  if (track->is_video && track->video.fps_n > 0)
    return MAX(MIN_VIDEO_DELAY, gst_util_uint64_scale(VIDEO_DELAY_FRAMES * GST_SECOND,
                                                      track->video.fps_d, track->video.fps_n));
  if (track->is_video)
    return VIDEO_DELAY_FRAMES * GST_SECOND;
  return MAX(MIN_AUDIO_DELAY,
             track->sample_rate > 0 ? AUDIO_DELAY_SAMPLES * GST_SECOND / track->sample_rate : 0);
}

/* Waits until the leader reaches `time`, the end of the follower's next piece, or ends. `limit`
 * becomes its end, or none if it goes on. */
static GstFlowReturn await_leader(Lockstep *self, GstClockTime time, GstClockTime *limit) {
  Stream *follower = follower_of(self);
  LOCKED(self);
  self->wanted = GST_CLOCK_TIME_IS_VALID(time) ? time : 0;
  self->reach =
      self->wanted - MIN(self->wanted, follower->reached) + longest_delay(&follower->track);
  if (follower_starves(self))
    g_cond_broadcast(&self->changed);
  while (follower->flow == GST_FLOW_OK && !self->leader->ended && follower_starves(self))
    g_cond_wait(&self->changed, &self->lock);
  follower->reached = MAX(follower->reached, self->wanted);
  self->wanted = 0;
  *limit = self->leader->ended ? self->leader->reached : GST_CLOCK_TIME_NONE;
  return follower->flow;
}

static GstClockTime time_of_frame(const Track *track, GstBuffer *buffer, guint64 index) {
  return track_running_time(track, frames_time(&track->video, buffer, index));
}

/* A frame is kept if it starts before the audio ends, so no sound is without a picture. */
static GstFlowReturn follow_with_video(Lockstep *self, GstBuffer *buffer) {
  const Track *track = &self->video.track;
  const GstVideoInfo *info = &track->video;
  guint64 count = frames_in(info, buffer);
  guint64 step =
      MAX(MIN_VIDEO_STEP_FRAMES,
          gst_util_uint64_scale(VIDEO_STEP, info->fps_n, MAX(1, info->fps_d) * GST_SECOND));
  GstFlowReturn flow = GST_FLOW_OK;
  for (guint64 from = 0, to; from < count && flow == GST_FLOW_OK; from = to) {
    to = MIN(count, from + step);
    GstClockTime end = time_of_frame(track, buffer, to), limit;
    if ((flow = await_leader(self, end, &limit)) != GST_FLOW_OK)
      break;
    gboolean last = GST_CLOCK_TIME_IS_VALID(limit) && end >= limit;
    /* The millisecond forgives rounding, and audio of no length still gets its first frame. */
    while (last && to > from && time_of_frame(track, buffer, to - 1) > 0 &&
           time_of_frame(track, buffer, to - 1) >= limit - MIN(limit, GST_MSECOND))
      to--;
    if (last)
      log_info(GST_PAD_PARENT(self->video.pads.src), "Cut the video at %" GST_TIME_FORMAT,
               GST_TIME_ARGS(time_of_frame(track, buffer, to)));
    if (to > from)
      flow = gst_pad_push(self->video.pads.src, frames_slice(info, buffer, from, to));
    if (last && flow == GST_FLOW_OK)
      flow = GST_FLOW_EOS;
  }
  return flow;
}

GstFlowReturn lockstep_buffer(Lockstep *self, Stream *stream, GstBuffer *input) {
  if (stream == self->leader)
    return lead(self, input);
  g_autoptr(GstBuffer) buffer = input;
  GstFlowReturn flow;
  GstClockTime limit;
  if (stream == &self->video)
    flow = follow_with_video(self, buffer);
  else if ((flow = await_leader(self, track_end_of(&stream->track, buffer), &limit)) == GST_FLOW_OK)
    flow = push_audio(self, &stream->track, g_steal_pointer(&buffer), limit);
  if (flow == GST_FLOW_EOS)
    finish(self, stream, flow);
  return flow;
}

gboolean lockstep_event(Lockstep *self, Stream *stream, GstEvent *input) {
  g_autoptr(GstEvent) event = input;
  gboolean eos = GST_EVENT_TYPE(event) == GST_EVENT_EOS;
  g_mutex_lock(&self->lock);
  GstFlowReturn flow = stream->flow;
  if (flow == GST_FLOW_OK && stream == self->leader) {
    stream->ended |= eos;
    g_queue_push_tail(&self->queue, g_steal_pointer(&event));
    g_cond_broadcast(&self->changed);
  }
  g_mutex_unlock(&self->lock);
  if (flow != GST_FLOW_OK || !event)
    return flow != GST_FLOW_FLUSHING;
  if (!eos)
    return gst_pad_push_event(stream->pads.src, g_steal_pointer(&event));
  finish(self, stream, GST_FLOW_EOS);
  return TRUE;
}

gboolean lockstep_drain(Lockstep *self, Stream *stream) {
  LOCKED(self);
  while (stream == self->leader && stream->flow == GST_FLOW_OK &&
         (self->queue.length > 0 || self->pushing)) {
    if (self->buffers > 0 && follower_starves(self))
      return FALSE;
    g_cond_wait(&self->changed, &self->lock);
  }
  return stream->flow == GST_FLOW_OK;
}
