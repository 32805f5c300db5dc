/* A thread that keeps a connection to the feed open: it replaces one that fails, ends or falls
 * silent, for ever, and posts a warning on the target's element for each new kind of failure. */
#pragma once

#include "connection.h"

/* The reason given for a feed that stops without an error or an end. */
#define FEED_SILENCE "no frames"

typedef struct FeedSupervisor FeedSupervisor;

/* What `target` points to must last until the supervisor is freed. */
FeedSupervisor *feed_supervisor_start(const FeedTarget *target, GstClockTime timeout);

/* Begins to stop, so that several can do so side by side. */
void feed_supervisor_interrupt(FeedSupervisor *supervisor);

/* Stops the feed. It waits a second at most: a connection that hangs is left to end by itself. */
void feed_supervisor_free(FeedSupervisor *supervisor);

/* Why the frames that came last have stopped. */
gchar *feed_supervisor_explain_loss(FeedSupervisor *supervisor);

/* Whether the feed was a file that is to be played once, and all of it is with the playout. */
gboolean feed_supervisor_has_finished(FeedSupervisor *supervisor);
