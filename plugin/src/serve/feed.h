/* Hands one live encoded stream to any number of readers in other pipelines, none of which can
 * block or fail the writer. It keeps the packets since the last keyframe, so that a reader need not
 * wait for the next, and fills missing audio with silence, so that no muxer waits for it.
 * Thread-safe. */
#pragma once

#include "tap.h"

G_DECLARE_FINAL_TYPE(ServeFeed, serve_feed, SERVE, FEED, GObject)

ServeFeed *serve_feed_new(void);

/* Says whether the writer has this track. */
void serve_feed_expect(ServeFeed *self, ServeTrack track, gboolean expected);
gboolean serve_feed_expects(ServeFeed *self, ServeTrack track);

/* Starts a stream. With `always_audio`, there is silence even if no audio is expected. */
void serve_feed_open(ServeFeed *self, gboolean always_audio);

/* Takes references of its own. Returns TRUE when a new reader would like a keyframe. */
gboolean serve_feed_write(ServeFeed *self, ServePacket packet);

/* Ends the stream for every reader. */
void serve_feed_end(ServeFeed *self);
gboolean serve_feed_has_ended(ServeFeed *self);

/* Ends the stream, fails the readers that got none of it, and drops what was kept. */
void serve_feed_close(ServeFeed *self);

/* Adds a reader (see tap.h). */
ServeTap *serve_feed_attach(ServeFeed *self, GstBin *bin);
void serve_feed_detach(ServeFeed *self, ServeTap *tap);

/* Waits until no reader is left, or until the monotonic time `deadline`. */
void serve_feed_await_no_readers(ServeFeed *self, gint64 deadline);
