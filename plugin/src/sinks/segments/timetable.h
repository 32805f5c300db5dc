/* Decides, on the thread of the leading track, which packets start a file, and asks the encoder for
 * keyframes there. Files are due at even steps from the first, so a late one delays no other. */
#pragma once

#include "merger.h"

/* One that has nothing but its `length` is ready. */
typedef struct {
  GstClockTimeDiff length;
  gboolean has_begun;
  GstClockTimeDiff due,
      asked;    /* running times: of the next file, and the last keyframe asked for */
  gint64 epoch; /* the wall clock at running time zero, in microseconds */
} Timetable;

/* Fills in the cue of an entry point that has come through `pad`. */
void timetable_place(Timetable *self, GstPad *pad, Cue *cue);
