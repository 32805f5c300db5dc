#include "stretch.h"

#include <math.h>

/* The Catmull-Rom spline, at `t` of the way from `b` to `c`. A straight line would dull the treble.
 */
static gfloat spline(gfloat a, gfloat b, gfloat c, gfloat d, gfloat t) {
  return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/* The first and the last sample stay as they are, so the pieces join as they did. */
void stretch_stereo(const gint16 *from, guint from_count, gint16 *to, guint to_count) {
  const gint last = from_count - 1;
  const gfloat step = (gfloat)last / (to_count - 1);
  for (guint i = 0; i < 2 * to_count; i++) {
    const gint16 *side = from + i % 2;
    gfloat place = i / 2 * step;
    gint at = place;
    gfloat value = spline(side[2 * MAX(at - 1, 0)], side[2 * at], side[2 * MIN(at + 1, last)],
                          side[2 * MIN(at + 2, last)], place - at);
    to[i] = lrintf(CLAMP(value, G_MININT16, G_MAXINT16));
  }
}
