/* One reader of a feed: the appsrcs of another pipeline. Writing never blocks. A reader that falls
 * too far behind loses packets until it has caught up and an entry point comes.
 * The feed's lock guards its taps: only serve_tap_has_backlog() may be called without it. */
#pragma once

#include "packet.h"

/* The most that waits in one track of a tap. */
#define SERVE_TAP_MAX_PACKETS 512
#define SERVE_TAP_MAX_BYTES (32 << 20)

typedef struct ServeTap ServeTap;

/* Writes to the appsrcs of `bin` that are named after tracks, which must not have started yet.
 * The first packet gets time 0. */
ServeTap *serve_tap_new(GstBin *bin);
void serve_tap_free(ServeTap *tap);

void serve_tap_write(ServeTap *tap, const ServePacket *packet);
void serve_tap_end(ServeTap *tap);

/* Posts an error from each appsrc that never got a packet, to wake whoever waits for one. */
void serve_tap_abort(ServeTap *tap);

/* Whether packets are waiting for the reader. */
gboolean serve_tap_has_backlog(const ServeTap *tap);
