/* Plays a simulated station into a radio's playout on a simulated clock. It sends one slow,
 * unbroken wave, in which a gap or a seam shows as a step. `-m thorough` makes each case a week
 * long. */
#include <math.h>

#include "fallback/format.h"
#include "fallback/playout.h"
#include "fallback/stretch.h"
#include "support/init.h"

#define TICK (SWITCH_AUDIO_RATE / SWITCH_AUDIO_TICKS)
/* The station sends this many samples at once, which are one period of the wave. */
#define LUMP 9600
#define LEVEL 9600
/* The wave is a triangle, which moves by 2 from sample to sample. */
#define GREATEST_STEP 3

typedef struct {
  gint ppm;      /* How much faster its clock runs than ours. */
  gdouble burst; /* The seconds that it sends at once at the start. */
  gdouble stall; /* It is silent for so long after a minute, and then catches up. */
} Station;

typedef struct {
  guint steps, changed_ticks;
  gboolean ran_dry;
  gdouble most_in_hand;
} Outcome;

static GstBuffer *make_lump(void) {
  gint16 *samples = g_new(gint16, 2 * LUMP);
  for (gint i = 0; i < LUMP; i++)
    samples[2 * i] = samples[2 * i + 1] = LEVEL - ABS(LUMP - 2 * i);
  return gst_buffer_new_wrapped(samples, LUMP * SWITCH_AUDIO_FRAME_BYTES);
}

static Outcome play(Station station, gint seconds) {
  FeedPlayout *playout = feed_playout_new_radio(NULL);
  g_autoptr(GstBuffer) lump = make_lump();
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  Outcome outcome = {0};
  guint64 sent = 0;
  gdouble due = 0;
  gint last = 0;
  for (guint64 tick = 0; tick < (guint64)seconds * SWITCH_AUDIO_TICKS; tick++) {
    gdouble now = (gdouble)tick / SWITCH_AUDIO_TICKS;
    for (; due <= now && !(now > 60 && now < 60 + station.stall); sent += LUMP) {
      GstClockTime time = gst_util_uint64_scale(sent, GST_SECOND, SWITCH_AUDIO_RATE);
      feed_playout_put_audio(playout, (FeedArrival){time, now * GST_SECOND, FALSE}, lump);
      due = ((gdouble)(sent + LUMP) / SWITCH_AUDIO_RATE - station.burst) / (1 + station.ppm / 1e6) +
            g_rand_double_range(random, 0, 0.2);
    }
    gint16 samples[2 * TICK] = {0};
    gboolean heard = feed_playout_take_audio(playout, tick * TICK, TICK, (guint8 *)samples);
    gboolean changed = FALSE;
    for (gint i = 0; i < TICK; last = samples[2 * i++]) {
      outcome.steps += ABS(samples[2 * i] - last) > GREATEST_STEP;
      changed |= samples[2 * i] % 2;
    }
    outcome.changed_ticks += heard && changed;
    outcome.ran_dry |= feed_playout_ran_dry(playout);
    gdouble in_hand = feed_playout_remaining(playout, now * GST_SECOND) / 1e9;
    outcome.most_in_hand = MAX(outcome.most_in_hand, in_hand);
  }
  feed_playout_free(playout);
  return outcome;
}

/* Either way, the clocks part by more than the playout would hold. */
static void test_drift_is_followed(gconstpointer sign) {
  gboolean whole = g_test_thorough();
  Station station = {GPOINTER_TO_INT(sign) * (whole ? 200 : 4000),
                     GPOINTER_TO_INT(sign) > 0 ? 22 : 2, 0};
  Outcome outcome = play(station, whole ? 7 * 24 * 3600 : 1000);
  g_test_message("%d ppm: %u steps, at most %.1f s in hand", station.ppm, outcome.steps,
                 outcome.most_in_hand);
  g_assert_false(outcome.ran_dry);
  g_assert_cmpuint(outcome.steps, ==, 0);
  g_assert_cmpuint(outcome.changed_ticks, >, 0);
  g_assert_cmpfloat(outcome.most_in_hand, <, 26);
}

static void test_burst_rides_out_a_stall(void) {
  Outcome outcome = play((Station){.ppm = 100, .burst = 8, .stall = 6}, 120);
  g_assert_false(outcome.ran_dry);
  g_assert_cmpuint(outcome.steps + outcome.changed_ticks, ==, 0);
  g_assert_true(play((Station){.burst = 2, .stall = 6}, 120).ran_dry);
}

static void test_stretching_keeps_a_tone_pure(void) {
  const gdouble turn = 2 * G_PI * 3000 / SWITCH_AUDIO_RATE;
  for (gint count = TICK - 5; count <= TICK + 5; count++) {
    gint16 from[2 * (TICK + 5)], to[2 * TICK];
    for (gint i = 0; i < 2 * count; i++)
      from[i] = (i % 2 ? -30000 : 30000) * sin(turn * (i / 2));
    stretch_stereo(from, count, to, TICK);
    /* The samples at each end lack a neighbour. */
    for (gint i = 2; i < TICK - 2; i++) {
      gdouble exact = 30000 * sin(turn * i * (count - 1) / (TICK - 1));
      g_assert_cmpfloat(fabs(to[2 * i] - exact), <, 60);
      g_assert_cmpint(to[2 * i + 1], ==, -to[2 * i]);
    }
  }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_data_func("/fallback/radio/slow-clock", GINT_TO_POINTER(-1), test_drift_is_followed);
  g_test_add_data_func("/fallback/radio/fast-clock", GINT_TO_POINTER(1), test_drift_is_followed);
  g_test_add_func("/fallback/radio/stall", test_burst_rides_out_a_stall);
  g_test_add_func("/fallback/radio/stretching", test_stretching_keeps_a_tone_pure);
  return g_test_run();
}
