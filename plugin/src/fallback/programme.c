#include "programme.h"

#include "common/lock.h"
#include "common/log.h"
#include "format.h"
#include "supervisor.h"

struct Programme {
  FeedTarget target;
  gchar *description;
  GstClockTime timeout;
  Slate *slate;
  gint feed_is_on; /* Atomic: the audio follows it. */

  GMutex lock; /* For the supervisor's coming and going. */
  FeedSupervisor *supervisor;

  /* These belong to the video thread. */
  FrameFitter *slate_fitter;
  gboolean started, forced;
  GstBuffer *feed_frame;
  GstClockTime feed_frame_time;
};

Programme *programme_new(GstElement *element, Slate *slate, const gchar *description,
                         const GstVideoInfo *video, GstClockTime timeout) {
  Programme *self = g_new0(Programme, 1);
  self->description = g_strdup(description);
  FeedPlayout *playout = feed_playout_new(element, video->fps_n, video->fps_d, timeout);
  self->target = (FeedTarget){element, playout, self->description, *video, FALSE};
  self->timeout = timeout;
  self->slate = slate;
  self->slate_fitter = frame_fitter_new(video, PICTURE_FIT_CONTAIN);
  g_mutex_init(&self->lock);
  return self;
}

void programme_free(Programme *self) {
  programme_disconnect(self);
  feed_playout_free(self->target.playout);
  frame_fitter_free(self->slate_fitter);
  gst_buffer_replace(&self->feed_frame, NULL);
  g_mutex_clear(&self->lock);
  g_free(self->description);
  g_free(self);
}

void programme_connect(Programme *self, gboolean audio) {
  LOCKED(self);
  self->target.audio = audio;
  if (!self->supervisor)
    self->supervisor = feed_supervisor_start(&self->target, self->timeout);
}

void programme_disconnect(Programme *self) {
  g_mutex_lock(&self->lock);
  FeedSupervisor *supervisor = g_steal_pointer(&self->supervisor);
  g_mutex_unlock(&self->lock);
  if (supervisor)
    feed_supervisor_free(supervisor);
}

static void switch_to(Programme *self, gboolean feed, const gchar *reason) {
  g_atomic_int_set(&self->feed_is_on, feed);
  GstElement *element = self->target.element;
  log_info(element, "Switched to the %s (%s)", feed ? "feed" : "fallback", reason);
  GstStructure *fields =
      gst_structure_new("feedswitch", "active", G_TYPE_STRING, feed ? "feed" : "fallback", "reason",
                        G_TYPE_STRING, reason, NULL);
  gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), fields));
}

static gchar *explain_loss(Programme *self) {
  LOCKED(self);
  return self->supervisor ? feed_supervisor_explain_loss(self->supervisor) : g_strdup(FEED_SILENCE);
}

static void follow_feed(Programme *self, guint64 index, GstClockTime time) {
  g_autoptr(GstBuffer) fresh = feed_playout_take_video(self->target.playout, index);
  if (fresh) {
    gst_buffer_replace(&self->feed_frame, fresh);
    self->feed_frame_time = time;
  } else if (time - self->feed_frame_time > self->timeout) {
    gst_buffer_replace(&self->feed_frame, NULL);
  }
}

static void choose(Programme *self, gboolean forced) {
  gboolean was_on = g_atomic_int_get(&self->feed_is_on), was_forced = self->forced;
  self->forced = forced;
  if (forced && !was_forced) {
    switch_to(self, FALSE, "forced");
  } else if (!forced && self->feed_frame && !was_on) {
    switch_to(self, TRUE, was_forced ? "released" : "frames arrived");
  } else if (!forced && !self->feed_frame && (was_on || was_forced)) {
    g_autofree gchar *reason = explain_loss(self);
    switch_to(self, FALSE, reason);
  }
}

GstBuffer *programme_next_video(Programme *self, guint64 index, GstClockTime time,
                                gboolean forced) {
  if (!self->started)
    switch_to(self, FALSE, "starting");
  self->started = TRUE;
  slate_advance(self->slate, time);
  follow_feed(self, index, time);
  choose(self, forced);
  g_autoptr(GstBuffer) frame = self->feed_frame && !forced
                                   ? gst_buffer_ref(self->feed_frame)
                                   : slate_get_frame(self->slate, self->slate_fitter);
  if (!frame) {
    GST_ELEMENT_ERROR(self->target.element, STREAM, FORMAT,
                      ("The fallback's buffers do not match its caps"), (NULL));
    return NULL;
  }
  /* The copy shares the frame's memory, which is how a repeat is recognised downstream. */
  return gst_buffer_copy(frame);
}

GstBuffer *programme_next_audio(Programme *self, guint64 index) {
  const guint count = SWITCH_AUDIO_RATE / SWITCH_AUDIO_TICKS;
  guint8 *samples = g_malloc0(count * SWITCH_AUDIO_FRAME_BYTES);
  if (g_atomic_int_get(&self->feed_is_on))
    feed_playout_take_audio(self->target.playout, index * count, count, samples);
  GstBuffer *buffer = gst_buffer_new_wrapped(samples, count * SWITCH_AUDIO_FRAME_BYTES);
  GST_BUFFER_OFFSET(buffer) = index * count;
  GST_BUFFER_OFFSET_END(buffer) = (index + 1) * count;
  return buffer;
}
