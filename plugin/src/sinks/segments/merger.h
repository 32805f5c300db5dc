/* Takes packets from the thread of each track, and hands them to one reader in the order of their
 * times. Thread-safe. */
#pragma once

#include "sinks/packet.h"

/* A packet, with what its track's thread has decided of it. It owns its caps and its buffer. */
typedef struct {
  Packet packet;
  gboolean is_live;
  /* Of an entry point. */
  gboolean cuts;          /* a new file starts with it */
  gint64 date;            /* its time on the wall clock, in microseconds since 1970 */
  GstClockTimeDiff until; /* no file is due to start after it and before this */
} Cue;

void cue_free(Cue *cue);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cue, cue_free)

/* Sound that is missing for this long beside video is not waited for. */
#define SOUND_PATIENCE (5 * GST_SECOND)

typedef struct Merger Merger;

/* `expected` says which tracks will come. */
Merger *merger_new(const gboolean expected[MEDIA_KINDS]);
void merger_free(Merger *self);

/* Takes references of its own. When too much is waiting it blocks, or if the cue is live it leaves
 * the packet out and returns FALSE. */
gboolean merger_add(Merger *self, Cue cue);

/* Nothing more comes of this track. Returns whether that is so of all. */
gboolean merger_end(Merger *self, MediaKind track);

/* Waits for the next packet. NULL after the last. With a frame comes the next packet of sound,
 * which stays in its place, or NULL if there is none in sight. It is valid until the next call. */
Cue *merger_take(Merger *self, const Packet **next_sound);
