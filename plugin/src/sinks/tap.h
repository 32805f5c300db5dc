/* One reader of a broadcast: the appsrcs of another pipeline. Writing never blocks. A reader that
 * falls too far behind loses packets until it has caught up and an entry point comes. The
 * broadcast's lock guards its taps: only tap_has_backlog() may be called without it. */
#pragma once

#include "packet.h"

/* The most that waits in one track of a tap. */
#define TAP_MAX_PACKETS 512
#define TAP_MAX_BYTES (32 << 20)

typedef struct Tap Tap;

/* Writes to the appsrcs of `bin` that are named after tracks, which must not have started yet.
 * The first packet gets time 0. */
Tap *tap_new(GstBin *bin);
void tap_free(Tap *tap);

void tap_write(Tap *tap, const Packet *packet);
void tap_end(Tap *tap);

/* Posts an error from each appsrc that never got a packet, to wake whoever waits for one. */
void tap_abort(Tap *tap);

/* Whether the reader is losing packets. */
gboolean tap_is_behind(const Tap *tap);

/* Whether packets are waiting for the reader. */
gboolean tap_has_backlog(const Tap *tap);
