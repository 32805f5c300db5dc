/* Gains that follow the sound: one that lowers a sound under another, and one against clipping.
 * Both start from all zeros. */
#pragma once

#include "samples.h"

typedef struct {
  gdouble power; /* of the leading sound, over its last few milliseconds */
  gdouble depth; /* from 0, when the other sound is untouched, to 1 */
  gint64 hold;   /* samples until it may rise again */
} Ducker;

/* Lowers `added` while `leading` is heard. That is NULL for silence. */
void ducker_apply(Ducker *self, SampleFormat format, const gfloat *leading, gfloat *added,
                  gsize count);

typedef struct {
  gdouble cut; /* 1 less the gain */
  gint64 hold;
} Limiter;

/* How many samples the limiter looks ahead. */
gsize limiter_reach(SampleFormat format);

/* Keeps the first `count` of `known` samples within full scale. Sound that is not near a sample
 * which would clip stays as it is. */
void limiter_apply(Limiter *self, SampleFormat format, gfloat *values, gsize count, gsize known);
