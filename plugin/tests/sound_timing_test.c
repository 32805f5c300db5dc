#include "support/init.h"

#include <gst/check/gstharness.h>

#define RAW "audio/x-raw,format=S16LE,layout=interleaved,channels=1,rate="
#define AAC "audio/mpeg,mpegversion=4"
#define UNTIMED -1

static GstHarness *timer(const gchar *description, const gchar *caps) {
  GstHarness *harness = gst_harness_new_parse(description);
  gst_harness_set_src_caps_str(harness, caps);
  return harness;
}

/* Times are in milliseconds. */
static void push(GstHarness *harness, gsize size, gint start, gint duration) {
  GstBuffer *buffer = gst_buffer_new_wrapped(g_malloc0(size), size);
  GST_BUFFER_PTS(buffer) = start * GST_MSECOND;
  if (duration != UNTIMED)
    GST_BUFFER_DURATION(buffer) = duration * GST_MSECOND;
  g_assert_cmpint(gst_harness_push(harness, buffer), ==, GST_FLOW_OK);
}

static void push_segment(GstHarness *harness, gint start, gint stop) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = start * GST_MSECOND;
  segment.stop = stop * GST_MSECOND;
  gst_harness_push_event(harness, gst_event_new_segment(&segment));
}

/* Ends the stream, and holds all that came out to a list of "START+DURATION". Takes the harness. */
static void assert_gave(GstHarness *harness, const gchar *expected) {
  gst_harness_push_event(harness, gst_event_new_eos());
  GString *list = g_string_new("");
  for (GstBuffer *buffer; (buffer = gst_harness_try_pull(harness)); gst_buffer_unref(buffer))
    g_string_append_printf(list, "%s%d+%d", list->len > 0 ? " " : "",
                           (gint)(GST_BUFFER_PTS(buffer) / GST_MSECOND),
                           (gint)(GST_BUFFER_DURATION(buffer) / GST_MSECOND));
  g_assert_cmpstr(list->str, ==, expected);
  g_string_free(list, TRUE);
  gst_harness_teardown(harness);
}

/* Three tenths of a second: one late, one that overlaps it, and one after a gap at another rate. */
static GstHarness *push_mistimed(const gchar *description) {
  GstHarness *harness = timer(description, RAW "1000");
  push(harness, 200, 500, 50);
  push(harness, 200, 550, 50);
  gst_harness_set_src_caps_str(harness, RAW "2000");
  push(harness, 400, 1000, 50);
  return harness;
}

static void test_samples_are_counted(void) {
  assert_gave(push_mistimed("sampletimer"), "0+100 100+100 200+100");
}

static void test_gaps_are_filled(void) {
  assert_gave(push_mistimed("sampletimer fill-gaps=true"), "500+100 600+100 700+300 1000+100");
}

static void test_packets_follow_an_edit(void) {
  GstHarness *harness = timer("sampletimer", AAC);
  push_segment(harness, 60, 90);
  for (gint start = 0; start < 140; start += 20)
    push(harness, 1, start, 20);
  assert_gave(harness, "0+20 20+20 40+10");
}

/* A first byte of 0 is one frame of 10 ms. */
static void test_laced_opus_gets_times(void) {
  GstHarness *harness = timer("sampletimer", "audio/x-opus");
  for (gint block = 0; block < 2; block++) {
    push(harness, 9, block * 20, 0);
    gst_harness_push(harness, gst_buffer_new_wrapped(g_malloc0(9), 9));
  }
  assert_gave(harness, "0+10 10+10 20+10 30+10");
}

static void test_packets_get_durations(void) {
  GstHarness *harness = timer("sampletimer", AAC);
  static const gint starts[] = {1000, 1020, 1080, 5000, 5020};
  for (guint i = 0; i < G_N_ELEMENTS(starts); i++)
    push(harness, 1, starts[i], UNTIMED);
  assert_gave(harness, "0+20 20+60 80+60 140+20 160+20");
}

/* Frames in the order of decoding, beside sound that has ended at 50 ms. */
static void assert_beside_short_sound(gboolean is_stopped, const gchar *expected) {
  GstHarness *video = gst_harness_new_with_padnames("endtogether", "video_sink", "video_src");
  GstHarness *audio = gst_harness_new_with_element(video->element, "audio_sink", "audio_src");
  gst_harness_set_src_caps_str(video, "video/x-h264");
  gst_harness_set_src_caps_str(audio, AAC);
  push(audio, 1, 0, 50);
  gst_harness_push_event(audio, gst_event_new_eos());
  push(video, 1, 0, 40);
  push(video, 1, 120, 40);
  if (is_stopped)
    gst_element_send_event(video->element, gst_event_new_eos());
  static const gint starts[] = {40, 80, 200, 160};
  for (guint i = 0; i < G_N_ELEMENTS(starts); i++)
    push(video, 1, starts[i], 40);
  assert_gave(video, expected);
  gst_harness_teardown(audio);
}

static void test_only_a_stop_cuts(void) {
  assert_beside_short_sound(FALSE, "0+40 120+40 40+40 80+40 200+40 160+40");
  assert_beside_short_sound(TRUE, "0+40 120+40 40+40 80+40");
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sampletimer/samples-are-counted", test_samples_are_counted);
  g_test_add_func("/sampletimer/gaps-are-filled", test_gaps_are_filled);
  g_test_add_func("/sampletimer/packets-follow-an-edit", test_packets_follow_an_edit);
  g_test_add_func("/sampletimer/packets-get-durations", test_packets_get_durations);
  g_test_add_func("/sampletimer/laced-opus-gets-times", test_laced_opus_gets_times);
  g_test_add_func("/endtogether/only-a-stop-cuts", test_only_a_stop_cuts);
  return g_test_run();
}
