#include "dynamics.h"

#include <math.h>

/* In seconds. The hold bridges the pauses between words. */
#define DUCK_WINDOW 0.01
#define DUCK_ATTACK 0.08
#define DUCK_HOLD 0.4
#define DUCK_RELEASE 0.6
#define HEARD_POWER 1e-4 /* -40 dB, which is above the noise of a room */
#define DUCKED_GAIN 0.25 /* -12 dB */

/* In seconds. The hold outlasts a wave of the lowest tones, which would otherwise be bent. */
#define LIMIT_ATTACK 0.005
#define LIMIT_HOLD 0.05
#define LIMIT_RELEASE 0.2
#define CEILING 0.97 /* leaves an encoder a little room to overshoot */
#define SAME_PEAK 0.02

static gfloat peak_of(const gfloat *sample, gint channels) {
  gfloat peak = 0;
  for (gint channel = 0; channel < channels; channel++)
    peak = MAX(peak, fabsf(sample[channel]));
  return peak;
}

static void scale(gfloat *sample, gint channels, gdouble gain) {
  for (gint channel = 0; channel < channels; channel++)
    sample[channel] *= gain;
}

void ducker_apply(Ducker *self, SampleFormat format, const gfloat *leading, gfloat *added,
                  gsize count) {
  gdouble step = 1.0 / format.rate;
  for (gsize i = 0; i < count; i++) {
    gdouble peak = leading ? MIN(1, peak_of(leading + i * format.channels, format.channels)) : 0;
    /* The floor keeps it from numbers so small that they are slow. */
    self->power += (MAX(peak * peak, 1e-12) - self->power) * MIN(1, step / DUCK_WINDOW);
    self->hold = self->power > HEARD_POWER ? DUCK_HOLD * format.rate : MAX(0, self->hold - 1);
    self->depth += self->hold > 0 ? step / DUCK_ATTACK : -step / DUCK_RELEASE;
    self->depth = CLAMP(self->depth, 0, 1);
    gdouble eased = self->depth * self->depth * (3 - 2 * self->depth);
    scale(added + i * format.channels, format.channels, 1 - eased * (1 - DUCKED_GAIN));
  }
}

gsize limiter_reach(SampleFormat format) {
  return ceil(LIMIT_ATTACK * format.rate);
}

void limiter_apply(Limiter *self, SampleFormat format, gfloat *values, gsize count, gsize known) {
  /* Backwards, so that each cut has a slope that leads down to it. */
  g_autofree gdouble *cuts = g_new(gdouble, known + 1);
  gdouble slope = 1.0 / limiter_reach(format);
  cuts[known] = 0;
  for (gsize i = known; i-- > 0;) {
    gfloat peak = peak_of(values + i * format.channels, format.channels);
    cuts[i] = MAX(peak > 1 ? 1 - CEILING / peak : 0, cuts[i + 1] - slope);
  }
  for (gsize i = 0; i < count; i++) {
    if (cuts[i] > 0 && cuts[i] > self->cut - SAME_PEAK)
      self->hold = LIMIT_HOLD * format.rate;
    else if (self->hold > 0)
      self->hold--;
    else
      self->cut -= 1 / (LIMIT_RELEASE * format.rate);
    self->cut = MAX(self->cut, cuts[i]);
    scale(values + i * format.channels, format.channels, 1 - self->cut);
  }
}
