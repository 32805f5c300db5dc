#include "ts_timeline.h"

/* A longer pause in every track is one between recordings. ffmpeg has the same limit. */
#define LONGEST_PAUSE (10 * TS_SECOND)
/* What is allowed for a frame of video whose rate is not known yet. */
#define LONGEST_FRAME (60 * TS_SECOND)
/* A frame that is shown further than this from its decoding has a damaged stamp. */
#define LONGEST_WAIT (600 * TS_SECOND)
/* How far apart the tracks are stored. */
#define INTERLEAVING TS_SECOND

/* The one of the times that differ by whole wraps of the clock that is nearest to `near`. */
static gint64 unwrapped(gint64 time, gint64 near) {
  return near + ((time - near + TS_WRAP / 2) & (TS_WRAP - 1)) - TS_WRAP / 2;
}

static gboolean goes_back(const TsTimeline *line, const TsTrack *track, const TsStamp *stamp,
                          gint64 time) {
  if (!track->begun)
    return time < line->now - (track->is_late ? INTERLEAVING / 2 : LONGEST_FRAME);
  /* Video with no decoding times steps back at each B-frame. */
  gboolean is_ordered = track->is_sound || stamp->decoded != stamp->shown;
  return time < track->last - TS_SECOND / (is_ordered ? 10 : 2);
}

static gboolean leaps(const TsTimeline *line, const TsTrack *track, gint64 time) {
  gint64 usual = track->step > 0 ? track->step : LONGEST_FRAME;
  return time > line->now + usual + LONGEST_PAUSE;
}

/* A track's last packets may be stored after another track has gone on to the next part. */
static gboolean stays_behind(const TsTimeline *line, const TsTrack *track, const TsStamp *stamp) {
  gint64 old = unwrapped(stamp->decoded + track->shift, line->now);
  gint64 new = unwrapped(stamp->decoded + line->shift, line->now);
  return track->begun && !goes_back(line, track, stamp, old) &&
         ABS(old - line->now) + INTERLEAVING < ABS(new - line->now);
}

static void record(TsTimeline *line, TsTrack *track, const TsStamp *stamp, gboolean follows) {
  if (follows && stamp->decoded > track->last)
    track->step = stamp->decoded - track->last;
  /* A packet of sound holds several frames, and the last one fewer. */
  gint64 length = MIN(track->step, LONGEST_PAUSE);
  if (track->is_sound && stamp->size < track->size)
    length = length * stamp->size / track->size;
  track->end = track->begun ? MAX(track->end, stamp->shown + length) : stamp->shown;
  track->last = stamp->decoded;
  track->size = stamp->size;
  track->begun = TRUE;
  line->now = MAX(line->now, track->last);
  line->end = MAX(line->end, track->end);
}

gint64 ts_timeline_place(TsTimeline *line, TsTrack *track, TsStamp *stamp) {
  if (!line->begun)
    *line = (TsTimeline){.begun = TRUE, .shift = -stamp->decoded};
  gboolean is_behind = track->part != line->part && stays_behind(line, track, stamp);
  gboolean crosses = track->part != line->part && !is_behind;
  gint64 wait = unwrapped(stamp->shown - stamp->decoded, 0), cut = 0, push = 0;
  wait = ABS(wait) > LONGEST_WAIT ? 0 : wait;
  gint64 time = unwrapped(stamp->decoded + (is_behind ? track->shift : line->shift), line->now);
  if (!is_behind && leaps(line, track, time)) {
    push = line->end - (time + wait);
    cut = -push;
    crosses = ++line->part;
  } else if (crosses) {
    /* It starts earlier in its part than the track that was stored first, so the part waits. */
    push = track->begun ? MAX(track->end - (time + wait), 0) : 0;
  } else if (!is_behind && goes_back(line, track, stamp, time)) {
    push = line->end - (time + wait);
    crosses = ++line->part;
  }
  line->shift += push;
  if (!is_behind) {
    track->part = line->part;
    track->shift = line->shift;
  }
  stamp->decoded = time + push;
  stamp->shown = stamp->decoded + wait;
  record(line, track, stamp, track->begun && !crosses);
  return cut;
}
