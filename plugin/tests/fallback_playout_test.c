/* Plays simulated feeds into a 25 fps output on a simulated clock. Each frame, and each sample,
 * carries the millisecond at which the feed made it. */
#include "fallback/format.h"
#include "fallback/playout.h"
#include "support/init.h"

#define PERIOD 40
#define CHUNK_SAMPLES 960
#define NS(ms) ((GstClockTimeDiff)((ms)*1e6))

typedef struct {
  gint seconds;
  gdouble fps;
  gdouble drift;             /* How much faster the feed's clock runs, as a fraction. */
  gint jitter, stamp_jitter; /* Each in ms, at most. */
  gint audio_delay;
  gint stall_from, stall_to; /* What is made in this span comes at its end. */
  gint leap_at, leap;        /* The timestamps jump. */
  gboolean is_file;          /* Everything is there at once, and comes as fast as it is let. */
} Feed;

/* Counted from the fourth second on, when the start has settled. */
typedef struct {
  gint repeats, drops, silent_ticks;
  gint worst_sync, last_delay, worst_delay;
} Outcome;

typedef struct {
  gint count;
  gdouble due;
} Cursor;

static GstBuffer *marked(gint32 mark, guint count) {
  gint32 *marks = g_new(gint32, count);
  for (guint i = 0; i < count; i++)
    marks[i] = mark + i * 1000 / SWITCH_AUDIO_RATE;
  return gst_buffer_new_wrapped(marks, count * sizeof *marks);
}

static void deliver(const Feed *feed, FeedPlayout *playout, GRand *random, gboolean video,
                    Cursor *cursor, gint now) {
  gdouble step = video ? 1000 / feed->fps : 20;
  while (cursor->due <= now) {
    gdouble made = cursor->count++ * step;
    gdouble stamp = 5e6 + made + (made >= feed->leap_at ? feed->leap : 0) +
                    g_rand_int_range(random, 0, feed->stamp_jitter + 1);
    FeedArrival arrival = {NS(stamp), NS(now), !feed->is_file};
    gint64 slot;
    if (!video) {
      g_autoptr(GstBuffer) samples = marked(made, CHUNK_SAMPLES);
      feed_playout_put_audio(playout, arrival, samples);
    } else if (feed_playout_admit_video(playout, arrival, &slot)) {
      feed_playout_put_video(playout, slot, marked(made, 1));
    }
    gdouble next = (made + step) / (1 + feed->drift) + (video ? 0 : feed->audio_delay) +
                   g_rand_int_range(random, 0, feed->jitter + 1);
    if (next >= feed->stall_from && next < feed->stall_to)
      next = feed->stall_to;
    cursor->due = feed->is_file ? now + feed_playout_pause_after(playout, arrival) / 1e6 : next;
  }
}

static Outcome play(Feed feed) {
  FeedPlayout *playout = feed_playout_new(NULL, 1000 / PERIOD, 1, 2 * GST_SECOND);
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  Cursor video = {0}, audio = {0, feed.audio_delay};
  Outcome outcome = {0};
  gint32 shown = 0;
  for (gint now = 0; now < feed.seconds * 1000; now += 5) {
    deliver(&feed, playout, random, TRUE, &video, now);
    deliver(&feed, playout, random, FALSE, &audio, now);
    if (now % PERIOD)
      continue;
    gint32 before = shown, heard = -1;
    g_autoptr(GstBuffer) frame = feed_playout_take_video(playout, now / PERIOD);
    if (frame)
      gst_buffer_extract(frame, 0, &shown, sizeof shown);
    feed_playout_take_audio(playout, (guint64)now * SWITCH_AUDIO_RATE / 1000, 1, (guint8 *)&heard);
    if (now < 3000)
      continue;
    g_assert_cmpint(shown, >=, before);
    outcome.repeats += !frame;
    outcome.drops += shown - before > 1500 / feed.fps;
    outcome.silent_ticks += heard < 0;
    if (frame && heard >= 0)
      outcome.worst_sync = MAX(outcome.worst_sync, ABS(heard - shown));
    outcome.last_delay = now - shown / (1 + feed.drift);
    outcome.worst_delay = MAX(outcome.worst_delay, outcome.last_delay);
  }
  feed_playout_free(playout);
  return outcome;
}

static void assert_flawless(Outcome outcome) {
  g_assert_cmpint(outcome.repeats, ==, 0);
  g_assert_cmpint(outcome.drops, ==, 0);
  g_assert_cmpint(outcome.silent_ticks, ==, 0);
  g_assert_cmpint(outcome.worst_sync, <=, PERIOD / 2);
}

static void test_jitter_is_unseen(void) {
  Outcome outcome = play((Feed){.seconds = 60, .fps = 25, .jitter = 150, .stamp_jitter = 15});
  assert_flawless(outcome);
  g_assert_cmpint(outcome.worst_delay, <=, 300);
}

static void test_late_audio_stays_in_sync(void) {
  assert_flawless(play((Feed){.seconds = 60, .fps = 25, .jitter = 50, .audio_delay = 700}));
}

static void test_other_rates(void) {
  Outcome faster = play((Feed){.seconds = 13, .fps = 30});
  g_assert_cmpint(faster.repeats, ==, 0);
  g_assert_cmpint(faster.drops, ==, 50);
  Outcome slower = play((Feed){.seconds = 13, .fps = 10});
  g_assert_cmpint(slower.repeats, ==, 150);
  g_assert_cmpint(slower.drops, ==, 0);
  g_assert_cmpint(MAX(faster.worst_sync, slower.worst_sync), <, PERIOD);
}

/* Over this half hour the clocks part by 1.8 s, either way. */
static void test_drift_does_not_add_up(void) {
  for (gint sign = -1; sign <= 1; sign += 2) {
    Outcome outcome = play((Feed){.seconds = 1800, .fps = 25, .drift = sign * 0.001});
    g_assert_cmpint(outcome.worst_delay, <=, 500);
    g_assert_cmpint(outcome.repeats + outcome.drops, <=, 50);
    g_assert_cmpint(outcome.worst_sync, <=, PERIOD / 2);
  }
}

static void test_delay_recovers_from_a_stall(void) {
  for (gint length = 1000; length <= 5000; length += 4000) {
    Outcome outcome =
        play((Feed){.seconds = 40, .fps = 25, .stall_from = 5000, .stall_to = 5000 + length});
    g_assert_cmpint(outcome.last_delay, <=, 450);
    g_assert_cmpint(outcome.repeats, <=, (length + 2000) / PERIOD);
    g_assert_cmpint(outcome.worst_sync, <=, PERIOD / 2);
  }
}

static void test_timestamps_may_leap(void) {
  const gint leaps[] = {-3600000, -1000, 3000, 3600000};
  for (gsize i = 0; i < 2 * G_N_ELEMENTS(leaps); i++) {
    g_test_message("leap %d, file %d", leaps[i / 2], (gint)(i % 2));
    Outcome outcome = play(
        (Feed){.seconds = 20, .fps = 25, .leap_at = 6000, .leap = leaps[i / 2], .is_file = i % 2});
    /* A file's audio that is a second early may be meant so, and is waited for. */
    gboolean ambiguous = i % 2 && leaps[i / 2] == -1000;
    g_assert_cmpint(outcome.repeats, <=, ambiguous ? 25 : 6);
    g_assert_cmpint(outcome.silent_ticks, <=, ambiguous ? 50 : 6);
    g_assert_cmpint(outcome.worst_sync, <=, PERIOD);
  }
}

static void test_file_plays_in_real_time(void) {
  Outcome outcome = play((Feed){.seconds = 60, .fps = 25, .is_file = TRUE});
  assert_flawless(outcome);
  g_assert_cmpint(outcome.last_delay, ==, 200);
}

static void test_frames_do_not_pile_up(void) {
  FeedPlayout *playout = feed_playout_new(NULL, 25, 1, 2 * GST_SECOND);
  g_autoptr(GstBuffer) frame = gst_buffer_new();
  for (gint now = 0; now < 60000; now += PERIOD) {
    gint64 slot;
    g_assert_true(feed_playout_admit_video(playout, (FeedArrival){NS(now), NS(now), TRUE}, &slot));
    feed_playout_put_video(playout, slot, gst_buffer_ref(frame));
  }
  g_assert_cmpint(GST_MINI_OBJECT_REFCOUNT_VALUE(frame), <=, 60);
  feed_playout_free(playout);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/fallback/playout/jitter-is-unseen", test_jitter_is_unseen);
  g_test_add_func("/fallback/playout/late-audio-stays-in-sync", test_late_audio_stays_in_sync);
  g_test_add_func("/fallback/playout/other-rates", test_other_rates);
  g_test_add_func("/fallback/playout/drift-does-not-add-up", test_drift_does_not_add_up);
  g_test_add_func("/fallback/playout/delay-recovers-from-a-stall",
                  test_delay_recovers_from_a_stall);
  g_test_add_func("/fallback/playout/file-plays-in-real-time", test_file_plays_in_real_time);
  g_test_add_func("/fallback/playout/frames-do-not-pile-up", test_frames_do_not_pile_up);
  g_test_add_func("/fallback/playout/timestamps-may-leap", test_timestamps_may_leap);
  return g_test_run();
}
