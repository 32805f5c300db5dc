/* Hands one live encoded stream to any number of readers in other pipelines, none of which can
 * block or fail the writer. It keeps the packets since the last keyframe, so that a reader need not
 * wait for the next, and fills missing audio with silence, so that no muxer waits for it.
 * Thread-safe. */
#pragma once

#include "tap.h"

G_DECLARE_FINAL_TYPE(GstpipeBroadcast, broadcast, GSTPIPE, BROADCAST, GObject)

GstpipeBroadcast *broadcast_new(void);

/* Sets the element to log as. Readers can outlive it, so set NULL before it goes. */
void broadcast_set_owner(GstpipeBroadcast *self, GstElement *owner);

/* Says whether the writer has this track. */
void broadcast_expect(GstpipeBroadcast *self, MediaKind track, gboolean expected);
gboolean broadcast_expects(GstpipeBroadcast *self, MediaKind track);

/* Starts a stream. With `always_audio`, there is silence even if no audio is expected. */
void broadcast_open(GstpipeBroadcast *self, gboolean always_audio);

/* Takes references of its own. Returns TRUE when a new reader would like a keyframe. */
gboolean broadcast_write(GstpipeBroadcast *self, Packet packet);

/* Ends the stream for every reader. */
void broadcast_end(GstpipeBroadcast *self);
gboolean broadcast_has_ended(GstpipeBroadcast *self);

/* Ends the stream, fails the readers that got none of it, and drops what was kept. */
void broadcast_close(GstpipeBroadcast *self);

/* Adds a reader (see tap.h). */
Tap *broadcast_attach(GstpipeBroadcast *self, GstBin *bin);
void broadcast_detach(GstpipeBroadcast *self, Tap *tap);

/* Packets of the leading track that a reader has lost by falling behind, and those that came while
 * there was no reader. */
typedef struct {
  guint readers;
  guint64 lost, unread;
} BroadcastCounts;

BroadcastCounts broadcast_counts(GstpipeBroadcast *self);

/* Waits until no reader is left, or until the monotonic time `deadline`. */
void broadcast_await_no_readers(GstpipeBroadcast *self, gint64 deadline);
