/* Lays the stamps of a transport stream on one line of time, across the wrap of its clock and the
 * joins of recordings. Both structs start as zeros, and all times are in ticks. */
#pragma once

#include "ts_stamps.h"

typedef struct {
  gboolean begun;
  guint part;   /* counts the joins */
  gint64 shift; /* from this part's stamps to the line */
  gint64 now;   /* the latest decoding time */
  gint64 end;   /* of all that has been placed */
} TsTimeline;

typedef struct {
  gboolean is_sound;
  gboolean is_late; /* it was added to a stream that had begun */
  gboolean begun;
  guint part;
  gint64 shift;
  gint64 last, step, end; /* its last decoding time, that less the one before, and its end */
  guint size;             /* of its last packet */
} TsTrack;

/* Moves a stamp's times to the line. Stamps must come in the order of the file. Gives the length of
 * the pause before it if that was taken for a join and cut, and else 0. */
gint64 ts_timeline_place(TsTimeline *line, TsTrack *track, TsStamp *stamp);
