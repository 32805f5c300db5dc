/* Live pacing, against a clock that only the test moves. */
#include "support/image_rig.h"
#include "support/init.h"

#include <gst/check/gstharness.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstHarness, gst_harness_teardown)

#define LIVE "staticimagesrc location=1.png is-live=true fps=10/1 "

static GstHarness *start_at(const gchar *description, guint64 now_ms) {
  rig_write_png("1.png", 4, 4, 1);
  rig_write_png("2.png", 4, 4, 2);
  g_autoptr(GstElement) src = gst_object_ref_sink(gst_parse_launch(description, NULL));
  GstHarness *harness = gst_harness_new_with_element(src, NULL, "src");
  gst_harness_use_testclock(harness);
  gst_harness_set_time(harness, now_ms * GST_MSECOND);
  gst_harness_play(harness);
  return harness;
}

/* Asserts when the next buffer starts, and gives its level. */
static guint8 expect_frame(GstHarness *harness, guint64 start_ms) {
  g_autoptr(GstBuffer) buffer = gst_harness_pull(harness);
  g_assert_nonnull(buffer);
  g_assert_cmpuint(buffer->pts, ==, start_ms * GST_MSECOND);
  return rig_level(buffer);
}

/* Asserts that the source has pushed nothing more, and is asleep until the time. */
static void expect_sleep(GstHarness *harness, guint64 until_ms) {
  g_autoptr(GstTestClock) clock = gst_harness_get_testclock(harness);
  g_assert_true(gst_harness_wait_for_clock_id_waits(harness, 1, 60));
  g_assert_cmpuint(gst_test_clock_get_next_entry_time(clock), ==, until_ms * GST_MSECOND);
  g_assert_cmpuint(gst_harness_buffers_in_queue(harness), ==, 0);
}

static guint8 step_to(GstHarness *harness, guint64 time_ms) {
  expect_sleep(harness, time_ms);
  g_assert_true(gst_harness_crank_single_clock_wait(harness));
  return expect_frame(harness, time_ms);
}

static void expect_eos(GstHarness *harness) {
  for (GstEventType type = GST_EVENT_UNKNOWN; type != GST_EVENT_EOS;) {
    g_autoptr(GstEvent) event = gst_harness_pull_event(harness);
    g_assert_nonnull(event);
    type = GST_EVENT_TYPE(event);
  }
  g_assert_cmpuint(gst_harness_buffers_in_queue(harness), ==, 0);
}

static void test_pace(void) {
  g_autoptr(GstHarness) harness = start_at(LIVE, 0);
  expect_frame(harness, 0);
  for (guint64 time = 100; time <= 500; time += 100)
    step_to(harness, time);
}

static void test_stall(void) {
  g_autoptr(GstHarness) harness = start_at(LIVE "num-buffers=3", 0);
  expect_frame(harness, 0);
  expect_sleep(harness, 100);
  gst_harness_set_time(harness, 5030 * GST_MSECOND);
  gst_harness_crank_single_clock_wait(harness);
  g_autoptr(GstBuffer) late = gst_harness_pull(harness);
  g_assert_cmpuint(late->pts, ==, 5 * GST_SECOND);
  g_assert_true(GST_BUFFER_IS_DISCONT(late));
  step_to(harness, 5100);
  expect_eos(harness);
}

static void test_late_show_begins_with_its_first_slide(void) {
  g_autoptr(GstHarness) harness =
      start_at("slideshowsrc slides=2:1.png;1:2.png is-live=true fps=10/1", 60050);
  g_assert_cmpuint(expect_frame(harness, 60000), ==, 1);
  g_assert_cmpuint(step_to(harness, 60100), ==, 1);
  g_assert_cmpuint(step_to(harness, 60200), ==, 2);
  expect_eos(harness);
}

static void test_single_frame(void) {
  g_autoptr(GstHarness) harness = start_at(LIVE "fps=0/1", 730);
  expect_frame(harness, 730);
  expect_eos(harness);
}

static void test_eos_ends_a_wait(void) {
  g_autoptr(GstHarness) harness = start_at(LIVE "hold=1000", 0);
  expect_frame(harness, 0);
  expect_sleep(harness, 100000);
  g_assert_true(gst_element_send_event(harness->element, gst_event_new_eos()));
  expect_eos(harness);
}

static void test_pause_follows_the_new_base_time(void) {
  g_autoptr(GstHarness) harness = start_at(LIVE, 0);
  expect_frame(harness, 0);
  expect_sleep(harness, 100);
  gst_element_set_state(harness->element, GST_STATE_PAUSED);
  g_autoptr(GstTestClock) clock = gst_harness_get_testclock(harness);
  while (gst_test_clock_peek_id_count(clock) > 0)
    g_usleep(1000);
  gst_harness_set_time(harness, 7 * GST_SECOND);
  gst_element_set_base_time(harness->element, 7 * GST_SECOND);
  gst_element_set_state(harness->element, GST_STATE_PLAYING);
  expect_sleep(harness, 7100);
  gst_harness_crank_single_clock_wait(harness);
  expect_frame(harness, 100);
}

static GstBusSyncReply hold_up_warning(G_GNUC_UNUSED GstBus *bus, GstMessage *message,
                                       gpointer queues) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING) {
    g_async_queue_push(((GAsyncQueue **)queues)[0], message);
    g_async_queue_pop(((GAsyncQueue **)queues)[1]);
  }
  gst_message_unref(message);
  return GST_BUS_DROP;
}

/* The loader posts its own warnings, so blocking one stands in for a decode of any length. */
static void test_busy_loader_drops_no_frame(void) {
  g_autoptr(GAsyncQueue) entered = g_async_queue_new();
  g_autoptr(GAsyncQueue) released = g_async_queue_new();
  GAsyncQueue *queues[] = {entered, released};
  g_autoptr(GstBus) bus = gst_bus_new();
  gst_bus_set_sync_handler(bus, hold_up_warning, queues, NULL);
  g_autoptr(GstHarness) harness = start_at(LIVE "hold=2", 0);
  gst_element_set_bus(harness->element, bus);
  expect_frame(harness, 0);

  g_object_set(harness->element, "location", "missing.png", NULL);
  g_async_queue_pop(entered);
  g_object_set(harness->element, "location", "2.png", NULL);
  for (guint64 time = 200; time <= 1000; time += 200)
    g_assert_cmpuint(step_to(harness, time), ==, 1);

  g_async_queue_push(released, released);
  for (guint64 time = 1200; step_to(harness, time) != 2; time += 200)
    g_usleep(1000);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sources/live/pace", test_pace);
  g_test_add_func("/sources/live/stall", test_stall);
  g_test_add_func("/sources/live/late-show", test_late_show_begins_with_its_first_slide);
  g_test_add_func("/sources/live/single-frame", test_single_frame);
  g_test_add_func("/sources/live/eos-ends-a-wait", test_eos_ends_a_wait);
  g_test_add_func("/sources/live/pause", test_pause_follows_the_new_base_time);
  g_test_add_func("/sources/live/busy-loader", test_busy_loader_drops_no_frame);
  return rig_run_tests();
}
