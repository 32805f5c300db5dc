/* The thread that sends a feed to a target, connecting again whenever it must. */
#pragma once

#include "feed.h"
#include "retry_target.h"

G_DECLARE_FINAL_TYPE(ServeSender, serve_sender, SERVE, SENDER, GObject)

/* Takes `target`, and opens the feed. Messages are posted from `element`. A target that takes
 * nothing for `timeout` is connected to afresh. */
ServeSender *serve_sender_start(GstElement *element, ServeFeed *feed, ServeTarget *target,
                                GTimeSpan timeout);

/* Gives what is queued a moment to go out, then closes the feed. Returns in bounded time: a thread
 * that is stuck in a library is left to finish by itself. */
void serve_sender_stop(ServeSender *self);
