/* The source behind each of feedswitch's outputs. */
#include "fallback/tick_src.h"
#include "support/init.h"

#include <gst/check/gstharness.h>

static GstCaps *get_caps(G_GNUC_UNUSED gpointer data) {
  return gst_caps_new_empty_simple("video/x-test");
}

static gboolean is_ready(G_GNUC_UNUSED gpointer data) {
  return TRUE;
}

static GstBuffer *produce(G_GNUC_UNUSED guint64 tick, G_GNUC_UNUSED GstClockTime time,
                          G_GNUC_UNUSED gpointer data) {
  return gst_buffer_new();
}

/* Each pause comes while the source sleeps, and is over before its thread can have woken. Whether
 * a pause wakes it at all depends on GStreamer: see common/live_pause.h. */
static void test_brief_pauses_lose_no_tick(void) {
  static const TickFuncs funcs = {get_caps, is_ready, produce, NULL};
  g_autoptr(GstElement) src = gst_object_ref_sink(tick_src_new("video", &funcs, NULL));
  GstHarness *harness = gst_harness_new_with_element(src, NULL, "src");
  gst_harness_use_testclock(harness);
  gst_harness_play(harness);
  for (guint64 tick = 0; tick < 50; tick++) {
    g_assert_true(gst_harness_wait_for_clock_id_waits(harness, 1, 60));
    gst_element_set_state(src, GST_STATE_PAUSED);
    gst_element_set_state(src, GST_STATE_PLAYING);
    g_assert_true(gst_harness_crank_single_clock_wait(harness));
    g_autoptr(GstBuffer) buffer = gst_harness_pull(harness);
    g_assert_nonnull(buffer);
    g_assert_cmpuint(buffer->pts, ==, tick * GST_SECOND);
  }
  gst_harness_teardown(harness);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/fallback/tick-src/brief-pauses", test_brief_pauses_lose_no_tick);
  return g_test_run();
}
