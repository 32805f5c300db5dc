/* Which frames come next, in either direction, and what their buffer is stamped with. */
#pragma once

#include "timeline.h"

#define ENDLESS G_MAXUINT64

/* Frames `first` up to, but not including, `end`. */
typedef struct {
  guint64 first, end;
} FrameSpan;

typedef struct {
  Timeline timeline;
  GstSegment segment;
  gboolean placed; /* whether `next` has been worked out from the segment */
  guint64 next;    /* the boundary between the frames that have gone and those to come */
  guint64 skipped; /* live: how many frame times passed with no frame */
  gboolean discont;
} Playhead;

/* The rate need not be known yet. */
void playhead_seek(Playhead *playhead, const GstSegment *segment);
void playhead_set_rate(Playhead *playhead, gint fps_n, gint fps_d);

static inline gboolean playhead_is_reversed(const Playhead *playhead) {
  return playhead->segment.rate < 0;
}

/* The next `hold` frames of `length`, or fewer at the end. FALSE when none is left. */
gboolean playhead_peek(Playhead *playhead, guint64 length, guint hold, FrameSpan *span);

/* Live: when the next frame is due. If `now` is past that frame's end, it moves to `now`. */
GstClockTime playhead_catch_up(Playhead *playhead, GstClockTime now);

/* Stamps the buffer with the span, clipped to the segment, and moves past it. */
void playhead_advance(Playhead *playhead, FrameSpan span, GstBuffer *buffer);
