#include "programme.h"

#include "common/lock.h"
#include "common/log.h"
#include "format.h"
#include "supervisor.h"

typedef struct {
  FeedTarget target;
  gchar *description, *label;
  gboolean muted;
  FeedSupervisor *supervisor; /* Under the programme's lock. */

  /* These belong to the video thread. */
  GstBuffer *frame;
  GstClockTime frame_time;
} Feed;

struct Programme {
  GstElement *element;
  GstClockTime timeout;
  Feed *feeds;
  guint count;
  Slate *slate;
  gchar *slate_label;
  gint shown; /* The number of a feed, or `count` for the slate or black. Atomic: the audio follows
                 it. */

  GMutex lock; /* For the supervisors' coming and going. */

  /* These belong to the video thread. */
  FrameFitter *slate_fitter;
  GstBuffer *black;
  gboolean started, forced;
};

gchar *programme_label(const ProgrammeSettings *settings, guint index) {
  guint fallbacks = g_strv_length(settings->feeds) - !settings->slate;
  return index == 0          ? g_strdup("the feed")
         : index > fallbacks ? g_strdup("black")
         : fallbacks == 1    ? g_strdup("the fallback")
                             : g_strdup_printf("fallback %u", index);
}

static GstBuffer *make_black(FrameFitter *fitter) {
  g_autoptr(GstCaps) caps = gst_caps_from_string("video/x-raw, format=RGBx, width=2, height=2");
  g_autoptr(GstBuffer) pixels = gst_buffer_new_wrapped(g_malloc0(16), 16);
  return frame_fitter_fit(fitter, caps, pixels);
}

Programme *programme_new(GstElement *element, const ProgrammeSettings *settings) {
  const GstVideoInfo *video = &settings->video;
  Programme *self = g_new0(Programme, 1);
  self->element = element;
  self->timeout = settings->timeout;
  self->shown = self->count = g_strv_length(settings->feeds);
  self->feeds = g_new0(Feed, self->count);
  for (guint i = 0; i < self->count; i++) {
    Feed *feed = &self->feeds[i];
    g_autofree gchar *number = g_strdup_printf("%u", i);
    feed->muted = g_strv_contains((const gchar *const *)settings->muted, number);
    feed->description = g_strdup(settings->feeds[i]);
    feed->label = programme_label(settings, i);
    FeedPlayout *playout = feed_playout_new(element, video->fps_n, video->fps_d, self->timeout);
    feed->target = (FeedTarget){element, playout, feed->description, feed->label, .video = *video};
  }
  self->slate = settings->slate;
  self->slate_label = programme_label(settings, self->count);
  self->slate_fitter = frame_fitter_new(video, PICTURE_FIT_CONTAIN);
  self->black = self->slate ? NULL : make_black(self->slate_fitter);
  g_mutex_init(&self->lock);
  return self;
}

void programme_free(Programme *self) {
  programme_disconnect(self);
  for (Feed *feed = self->feeds; feed < self->feeds + self->count; feed++) {
    feed_playout_free(feed->target.playout);
    gst_buffer_replace(&feed->frame, NULL);
    g_free(feed->description);
    g_free(feed->label);
  }
  frame_fitter_free(self->slate_fitter);
  gst_buffer_replace(&self->black, NULL);
  g_mutex_clear(&self->lock);
  g_free(self->slate_label);
  g_free(self->feeds);
  g_free(self);
}

void programme_connect(Programme *self, gboolean audio) {
  LOCKED(self);
  for (Feed *feed = self->feeds; feed < self->feeds + self->count; feed++) {
    feed->target.audio = audio && !feed->muted;
    if (!feed->supervisor)
      feed->supervisor = feed_supervisor_start(&feed->target, self->timeout);
  }
}

void programme_disconnect(Programme *self) {
  GSList *stopping = NULL;
  g_mutex_lock(&self->lock);
  for (Feed *feed = self->feeds; feed < self->feeds + self->count && feed->supervisor; feed++) {
    feed_supervisor_interrupt(feed->supervisor);
    stopping = g_slist_prepend(stopping, g_steal_pointer(&feed->supervisor));
  }
  g_mutex_unlock(&self->lock);
  g_slist_free_full(stopping, (GDestroyNotify)feed_supervisor_free);
}

gboolean programme_is_ready(Programme *self) {
  return !self->slate || slate_has_picture(self->slate);
}

static void switch_to(Programme *self, guint index, const gchar *reason) {
  g_atomic_int_set(&self->shown, index);
  const gchar *label = index < self->count ? self->feeds[index].label : self->slate_label;
  log_info(self->element, "Switched to %s (%s)", label, reason);
  const gchar *source = g_str_has_prefix(label, "the ") ? label + sizeof "the" : label;
  GstStructure *fields =
      gst_structure_new("feedswitch", "active", G_TYPE_STRING, index == 0 ? "feed" : "fallback",
                        "source", G_TYPE_STRING, source, "reason", G_TYPE_STRING, reason, NULL);
  gst_element_post_message(self->element,
                           gst_message_new_element(GST_OBJECT(self->element), fields));
}

static gchar *explain_loss(Programme *self, Feed *feed) {
  LOCKED(self);
  return feed->supervisor ? feed_supervisor_explain_loss(feed->supervisor) : g_strdup(FEED_SILENCE);
}

static void follow(Programme *self, Feed *feed, guint64 index, GstClockTime time) {
  g_autoptr(GstBuffer) fresh = feed_playout_take_video(feed->target.playout, index);
  if (fresh) {
    gst_buffer_replace(&feed->frame, fresh);
    feed->frame_time = time;
  } else if (time - feed->frame_time > self->timeout) {
    gst_buffer_replace(&feed->frame, NULL);
  }
}

static void choose(Programme *self, gboolean forced) {
  guint shown = self->shown, best = forced ? self->count - !self->slate : 0;
  while (best < self->count && !self->feeds[best].frame)
    best++;
  gboolean released = self->forced && !forced;
  if (forced && !self->forced) {
    switch_to(self, best, "forced");
  } else if (best < shown) {
    switch_to(self, best, released ? "released" : "frames arrived");
  } else if (best > shown || released) {
    g_autofree gchar *reason = explain_loss(self, &self->feeds[released ? 0 : shown]);
    switch_to(self, best, reason);
  }
  self->forced = forced;
}

static GstBuffer *get_shown_frame(Programme *self) {
  if ((guint)self->shown < self->count)
    return gst_buffer_ref(self->feeds[self->shown].frame);
  return self->slate ? slate_get_frame(self->slate, self->slate_fitter)
                     : gst_buffer_ref(self->black);
}

GstBuffer *programme_next_video(Programme *self, guint64 index, GstClockTime time,
                                gboolean forced) {
  if (!self->started)
    switch_to(self, self->count, "starting");
  self->started = TRUE;
  if (self->slate)
    slate_advance(self->slate, time);
  for (guint i = 0; i < self->count; i++)
    follow(self, &self->feeds[i], index, time);
  choose(self, forced);
  g_autoptr(GstBuffer) frame = get_shown_frame(self);
  if (!frame) {
    GST_ELEMENT_ERROR(self->element, STREAM, FORMAT,
                      ("The fallback's buffers do not match its caps"), (NULL));
    return NULL;
  }
  /* The copy shares the frame's memory, which is how a repeat is recognised downstream. */
  return gst_buffer_copy(frame);
}

GstBuffer *programme_next_audio(Programme *self, guint64 index) {
  guint shown = g_atomic_int_get(&self->shown);
  gboolean heard;
  return feed_playout_next_audio(shown < self->count ? self->feeds[shown].target.playout : NULL,
                                 index, &heard);
}
