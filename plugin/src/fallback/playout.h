/* The jitter buffer between the feed's timestamps and the output's. One offset, a whole number of
 * frames, serves video and audio alike, so they stay in sync whenever it is adjusted.
 *
 * It reads no clock and never blocks. Every function may be called from any thread. */
#pragma once

#include <gst/gst.h>

typedef struct FeedPlayout FeedPlayout;

typedef struct {
  GstClockTimeDiff time; /* The buffer's time in the feed. */
  GstClockTimeDiff now;  /* The output's running time. */
  gboolean live;         /* Whether the feed sets its own pace. */
} FeedArrival;

/* `owner` is the element to log as, or NULL. */
FeedPlayout *feed_playout_new(GstElement *owner, gint fps_n, gint fps_d, GstClockTime timeout);
/* For sound alone, which is kept as far ahead as it comes, and is stretched to follow its clock. */
FeedPlayout *feed_playout_new_radio(GstElement *owner);
void feed_playout_free(FeedPlayout *playout);

/* Forgets what is queued, and the offset, ahead of a new connection. */
void feed_playout_reset(FeedPlayout *playout);

/* Notes a frame's arrival. Returns FALSE if the output's rate leaves no room for it. Otherwise the
 * caller scales the frame and gives it, with `slot`, to feed_playout_put_video(). */
gboolean feed_playout_admit_video(FeedPlayout *playout, FeedArrival arrival, gint64 *slot);
void feed_playout_put_video(FeedPlayout *playout, gint64 slot, GstBuffer *frame);

/* Queues a copy of `samples`, which are in SWITCH_AUDIO_CAPS. */
void feed_playout_put_audio(FeedPlayout *playout, FeedArrival arrival, GstBuffer *samples);

/* How long a feed that is not live should wait after this buffer, to play in real time. */
GstClockTimeDiff feed_playout_pause_after(FeedPlayout *playout, FeedArrival arrival);

/* How long it takes from `now` until the last queued frame has been shown, or for a radio the last
 * sample. */
GstClockTimeDiff feed_playout_remaining(FeedPlayout *playout, GstClockTimeDiff now);

/* Returns the newest frame that is due by the output's frame `index`, or NULL if none is new. */
GstBuffer *feed_playout_take_video(FeedPlayout *playout, guint64 index);

/* Writes the feed's part of `count` samples from the output's sample `first` on into `samples`,
 * and leaves the rest as it is. Returns whether it had any. */
gboolean feed_playout_take_audio(FeedPlayout *playout, guint64 first, guint count, guint8 *samples);

/* The output's audio for one tick, as a new buffer with no timestamps. It is silence where the feed
 * has none, or if `playout` is NULL. */
GstBuffer *feed_playout_next_audio(FeedPlayout *playout, guint64 tick, gboolean *heard);

/* Whether audio has run out since this was last asked. */
gboolean feed_playout_ran_dry(FeedPlayout *playout);
