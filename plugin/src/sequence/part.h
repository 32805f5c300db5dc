/* A part's pipeline. None of these may be called with the sequence's lock. */
#pragma once

#include "sequence.h"

/* Builds the pipeline of the part with this index, and lets it read ahead. One that cannot be
 * built has posted why. */
Part *part_open(Sequence *sequence, guint index);

/* Starts what is live in it. */
void part_play(Part *part);

/* Ends the pipeline and keeps its counts. What is on the reels stays. */
void part_close(Part *part);

void part_free(Part *part);
