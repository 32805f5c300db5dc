/* One attempt at the feed: a pipeline that a thread of its own starts and stops, so that nothing
 * else ever waits on its state changes. It hands its frames and samples to the playout. */
#pragma once

#include <gst/video/video.h>

#include "playout.h"

typedef struct {
  GstElement *element; /* Gives the running time. */
  FeedPlayout *playout;
  const gchar *description;
  const gchar *label; /* What messages call it, such as "the feed". */
  GstVideoInfo video;
  gboolean audio;
  gboolean radio;     /* It has sound alone, whose buffers count as its frames. */
  gboolean file_ends; /* If it turns out to be a file behind a URL, it is played only once. */
} FeedTarget;

/* The running time that the target's output has got to. */
GstClockTimeDiff feed_target_now(const FeedTarget *target);

typedef struct {
  gint64 last_frame; /* Monotonic time, or 0 before the first frame. */
  /* Why the feed ended, or NULL while it goes on. These have no secrets, and stay valid until the
   * connection is unreferenced. */
  const gchar *failure, *debug;
  gboolean refused;    /* The other side did not take the login. */
  gboolean whole_file; /* It was a file over HTTP, and no broadcast, and all of it has come. */
  gboolean snapshot;   /* It gave one picture, and ended. */
} FeedProgress;

typedef struct FeedConnection FeedConnection;

FeedConnection *feed_connection_open(const FeedTarget *target);
FeedProgress feed_connection_progress(FeedConnection *connection);

/* Begins to shut the pipeline down. From here on nothing of the target is touched. */
void feed_connection_close(FeedConnection *connection);

/* Whether the pipeline of a closed connection is gone. */
gboolean feed_connection_is_gone(FeedConnection *connection);

/* May be called on a closed connection that is not gone: its thread then frees it. */
void feed_connection_unref(FeedConnection *connection);
