/* The thread that sends a broadcast to a target, connecting again whenever it must. */
#pragma once

#include "push_target.h"
#include "sinks/broadcast.h"

G_DECLARE_FINAL_TYPE(GstpipePushSender, push_sender, GSTPIPE, PUSH_SENDER, GObject)

/* Takes `target`, and opens the broadcast. Messages are posted from `element`. A target that takes
 * nothing for `timeout` is connected to afresh. */
GstpipePushSender *push_sender_start(GstElement *element, GstpipeBroadcast *broadcast,
                                     PushTarget *target, GTimeSpan timeout);

/* Gives what is queued a moment to go out, then closes the broadcast. Returns in bounded time: a
 * thread that is stuck in a library is left to finish by itself. */
void push_sender_stop(GstpipePushSender *self);
