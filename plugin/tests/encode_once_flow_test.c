/* stillgate and stillrepeat under a clock, requests, flushes and changes of format. */
#include "support/still_rig.h"

#include "encode_once/h264_writer.h"

#include <gst/check/gsttestclock.h>

#define ENCODE                                                                                     \
  "! stillgate name=gate ! x264enc tune=zerolatency speed-preset=ultrafast ! h264parse ! "         \
  "stillrepeat name=repeat ! fakesink name=out async=false"

typedef struct {
  GstElement *pipeline;
  GstTestClock *clock;
  Tap *out;
} Live;

/* Leaves the gate waiting for the second of an hour of frames. */
static void live_set_up(Live *live, G_GNUC_UNUSED gconstpointer data) {
  live->pipeline = pipeline_new(PICTURES "is-live=true min-latency=5000000 " ENCODE);
  live->clock = GST_TEST_CLOCK(gst_test_clock_new());
  gst_pipeline_use_clock(GST_PIPELINE(live->pipeline), GST_CLOCK(live->clock));
  live->out = tap_new(live->pipeline, "repeat", "src");
  gst_element_set_state(live->pipeline, GST_STATE_PLAYING);
  push_picture(live->pipeline, 90, 0, 108000);
  gst_test_clock_wait_for_next_pending_id(live->clock, NULL);
}

static void live_tear_down(Live *live, G_GNUC_UNUSED gconstpointer data) {
  pipeline_free(live->pipeline);
  gst_object_unref(live->clock);
}

static void tick(Live *live) {
  g_assert_true(gst_test_clock_crank(live->clock));
  gst_test_clock_wait_for_next_pending_id(live->clock, NULL);
}

static gint64 position_of(Live *live) {
  gint64 position;
  GstPad *pad = pad_of(live->pipeline, "repeat", "src");
  g_assert_true(gst_pad_query_position(pad, GST_FORMAT_TIME, &position));
  return position;
}

static void test_paced_by_the_clock(Live *live, G_GNUC_UNUSED gconstpointer data) {
  for (int frame = 1; frame < 70; frame++) {
    g_assert_cmpint(live->out->count, ==, frame);
    g_assert_cmpuint(gst_test_clock_get_next_entry_time(live->clock), ==,
                     frame_time(frame) + 5 * GST_MSECOND);
    tick(live);
  }
  g_autoptr(GstQuery) query = gst_query_new_latency();
  g_assert_true(gst_pad_query(pad_of(live->pipeline, "repeat", "src"), query));
  gboolean is_live;
  GstClockTime latency;
  gst_query_parse_latency(query, &is_live, &latency, NULL);
  g_assert_true(is_live);
  g_assert_cmpuint(latency, ==, 5 * GST_MSECOND);
  g_assert_cmpint(position_of(live), ==, frame_time(69));
}

static GstPadProbeReturn count_announcements(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                             gpointer count) {
  *(int *)count += gst_video_event_is_force_key_unit(info->data);
  return GST_PAD_PROBE_OK;
}

static void test_keyframe_requests(Live *live, G_GNUC_UNUSED gconstpointer data) {
  GstPad *pad = pad_of(live->pipeline, "out", "sink");
  static int announcements;
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, count_announcements, &announcements,
                    NULL);
  Tap *encoded = tap_new(live->pipeline, "gate", "src");
  g_assert_true(gst_pad_push_event(
      pad, gst_video_event_new_upstream_force_key_unit(frame_time(20), TRUE, 1)));
  for (int frame = 1; frame < 90; frame++) {
    if (frame == 7)
      gst_pad_push_event(pad,
                         gst_video_event_new_upstream_force_key_unit(GST_CLOCK_TIME_NONE, TRUE, 2));
    tick(live);
    g_assert_cmpint(SEEN(live->out, frame)->keyframe, ==, frame == 7 || frame == 20 || frame == 80);
  }
  g_assert_cmpint(announcements, ==, 2);
  g_assert_cmpint(encoded->count, ==, 0);
}

static void test_flush_ends_the_wait(Live *live, G_GNUC_UNUSED gconstpointer data) {
  tick(live);
  GstElement *source = element_of(live->pipeline, "in");
  gst_element_send_event(source, gst_event_new_flush_start());
  gst_element_send_event(source, gst_event_new_flush_stop(FALSE));
  g_assert_cmpint(live->out->count, ==, 2);
  push_picture(live->pipeline, 90, 2, 30);
  AWAIT(g_atomic_int_get(&live->out->count) == 3);
  g_assert_true(SEEN(live->out, 2)->keyframe);
  g_assert_cmpint(position_of(live), ==, frame_time(2));
}

static void test_gate_alone_sends_every_frame(void) {
  GstElement *pipeline = pipeline_new(PICTURES "! stillgate name=gate ! fakesink");
  Tap *out = tap_new(pipeline, "gate", "src");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  push_picture(pipeline, 90, 0, 100);
  push_picture(pipeline, 90, 100, 31);
  push_end(pipeline);
  pipeline_finish(pipeline);
  g_assert_cmpint(out->count, ==, 131);
  for (guint i = 0; i < 131; i++)
    g_assert_cmpuint(SEEN(out, i)->pts, ==, frame_time(i));
  pipeline_free(pipeline);
}

static void test_new_caps_and_restart(void) {
  GstElement *pipeline = pipeline_new(PICTURES ENCODE);
  Tap *encoded = tap_new(pipeline, "gate", "src"), *out = tap_new(pipeline, "repeat", "src");
  for (int round = 1; round <= 2; round++) {
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    for (int turned = 0; turned < 2; turned++) {
      g_autoptr(GstCaps) caps = gst_caps_from_string("video/x-raw,format=I420,framerate=30/1");
      gst_caps_set_simple(caps, "width", G_TYPE_INT, turned ? HEIGHT : WIDTH, "height", G_TYPE_INT,
                          turned ? WIDTH : HEIGHT, NULL);
      g_object_set(element_of(pipeline, "in"), "caps", caps, NULL);
      push_picture(pipeline, 90, 100 * turned, 100);
    }
    push_end(pipeline);
    pipeline_finish(pipeline);
    g_assert_cmpint(encoded->count, ==, 2 * round);
    g_assert_cmpint(out->count, ==, 200 * round);
    g_assert_true(SEEN(out, out->count - 100)->keyframe);
    gst_element_set_state(pipeline, GST_STATE_READY);
  }
  pipeline_free(pipeline);
}

/* Whatever damaged headers are taken to mean, writing from them stays in bounds. */
static void test_damaged_headers(void) {
  GstElement *pipeline =
      pipeline_new("videotestsrc num-buffers=1 ! video/x-raw,width=32,height=32 ! x264enc ! "
                   "video/x-h264,stream-format=byte-stream ! appsink name=out");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstSample) sample = NULL;
  g_signal_emit_by_name(element_of(pipeline, "out"), "pull-sample", &sample);
  GstBuffer *intact = gst_sample_get_buffer(sample);
  gsize size = gst_buffer_get_size(intact);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  guint accepted = 0, rounds = 3000;
  for (guint round = 0; round < rounds; round++) {
    gsize cut = round % 4 ? size : (gsize)g_rand_int_range(random, 1, size);
    g_autoptr(GstBuffer) packet =
        gst_buffer_copy_region(intact, GST_BUFFER_COPY_MEMORY | GST_BUFFER_COPY_DEEP, 0, cut);
    for (int i = 0; i < 3; i++)
      gst_buffer_memset(packet, g_rand_int_range(random, 0, i ? MIN(cut, 60) : cut),
                        g_rand_int(random), 1);
    H264Stream stream = {0};
    H264Idr idr;
    if (!h264_stream_read_idr(&stream, packet, &idr))
      continue;
    g_autoptr(GstBuffer) renumbered = h264_renumber_idr(&stream, packet);
    H264Idr other;
    g_assert_true(h264_stream_read_idr(&stream, renumbered, &other));
    g_assert_cmpuint(other.idr_pic_id, !=, idr.idr_pic_id);
    if (!idr.continuable)
      continue;
    g_autoptr(GByteArray) macroblocks = h264_skipped_macroblocks(&idr);
    gst_buffer_unref(h264_skipped_picture(&idr, macroblocks, round));
    accepted++;
  }
  g_assert_cmpuint(accepted, >, 0);
  g_assert_cmpuint(accepted, <, rounds);
  pipeline_free(pipeline);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add("/encode_once/live/paced", Live, NULL, live_set_up, test_paced_by_the_clock,
             live_tear_down);
  g_test_add("/encode_once/live/requests", Live, NULL, live_set_up, test_keyframe_requests,
             live_tear_down);
  g_test_add("/encode_once/live/flush", Live, NULL, live_set_up, test_flush_ends_the_wait,
             live_tear_down);
  g_test_add_func("/encode_once/gate-alone", test_gate_alone_sends_every_frame);
  g_test_add_func("/encode_once/new-caps-and-restart", test_new_caps_and_restart);
  g_test_add_func("/encode_once/damaged-headers", test_damaged_headers);
  return g_test_run();
}
