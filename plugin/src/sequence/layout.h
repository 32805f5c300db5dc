/* Where each part lies in the output. All of these need the sequence's lock. */
#pragma once

#include "sequence.h"

/* Conversions, to the nearest. Those of units and frames need the format. */
guint64 layout_count_in(const Sequence *self, MediaKind kind, GstClockTime time);
GstClockTime layout_time_of(const Sequence *self, MediaKind kind, guint64 count);
guint64 layout_from_units(const Sequence *self, MediaKind kind, guint64 units);

/* How many units a crossfade lasts, between parts that are long enough. */
guint64 layout_crossfade(const Sequence *self);

/* Whether another part follows this one. */
gboolean layout_has_next(const Part *part);

/* Takes in what has come on the part's reels, and tells the other threads. */
void layout_update(Part *part);

/* Puts `next` after `part`, which has ended, or is NULL at the start. */
void layout_place(const Part *part, Part *next);

/* Ends the output where the reader that is further on has got to. */
void layout_cut(Sequence *self);

/* Whether the readers are about to run out. */
gboolean layout_is_hungry(const Sequence *self);

/* Whether they are, and only more of this part can help them. */
gboolean layout_waits_for(const Part *part);

/* Whether both readers have left the part behind. */
gboolean layout_is_past(const Part *part);
