/* Timestamps, seeking and queries. */
#include "support/image_rig.h"
#include "support/init.h"

#define STILL "staticimagesrc location=1.png fps=10/1 "
#define SHOW "slideshowsrc slides=3:1.png;2:2.png;4:3.png fps=10/1 "

typedef struct {
  const gchar *name, *source;
  gdouble rate; /* 0 for no seek */
  gint start, stop;
  const gchar *expected;
} Case;

static const Case cases[] = {
    {"count", STILL "num-buffers=3", 0, 0, 0, "0+100=1 100+100=1 200+100=1"},
    {"single", STILL "fps=0/1", 0, 0, 0, "0+-1=1"},
    {"single-sought", STILL "fps=0/1", 1, 700, -1, "700+-1=1"},
    {"single-reversed", STILL "fps=0/1", -1, 100, 400, "100+300=1"},
    {"hold", STILL "num-buffers=7 hold=3", 0, 0, 0, "0+300=1 300+300=1 600+100=1"},
    {"to-the-end", STILL "num-buffers=5", 1, 300, -1, "300+100=1 400+100=1"},
    {"past-the-end", STILL "num-buffers=5", 1, 900, -1, ""},
    {"empty", STILL, 1, 250, 250, ""},
    {"clipped", STILL, 1, 150, 320, "150+50=1 200+100=1 300+20=1"},
    {"fast", STILL, 4, 100, 300, "100+100=1 200+100=1"},
    {"reversed", STILL, -1, 150, 320, "300+20=1 200+100=1 150+50=1"},
    {"reversed-from-the-end", STILL "num-buffers=3", -1, 0, -1, "200+100=1 100+100=1 0+100=1"},
    {"held-clipped", STILL "hold=3", 1, 150, 520, "150+250=1 400+120=1"},
    {"held-reversed", STILL "hold=3", -1, 150, 520, "300+220=1 150+150=1"},
    {"show-held", SHOW "hold=3", 0, 0, 0, "0+300=1 300+200=2 500+300=3 800+100=3"},
    {"show-clipped", SHOW "hold=9", 1, 250, 550, "250+50=1 300+200=2 500+50=3"},
    {"show-reversed", SHOW "hold=3", -1, 0, -1, "600+300=3 500+100=3 300+200=2 0+300=1"},
    {"show-looped", SHOW "hold=9 loop=true", 1, 9800, 10300, "9800+100=3 9900+300=1 10200+100=2"},
    {"zoom-clipped", STILL "hold=3 zoom=2", 1, 150, 320, "150+50=1 200+100=1 300+20=1"},
    {"zoom-reversed", SHOW "hold=3 zoom=0.5", -1, 200, 600,
     "500+100=3 400+100=2 300+100=2 200+100=1"},
    {"show-fading", "slideshowsrc slides=4:1.png;4:3.png fps=10/1 hold=9 crossfade=1", -1, 0, -1,
     "500+300=3 400+100=2 0+400=1"},
};

static void write_images(void) {
  rig_write_png("1.png", 4, 4, 1);
  rig_write_png("2.png", 4, 4, 2);
  rig_write_png("3.png", 4, 4, 3);
}

static void test_case(gconstpointer data) {
  const Case *c = data;
  write_images();
  g_autoptr(Rig) rig = rig_play(c->source);
  if (c->rate != 0)
    g_assert_true(rig_seek_ms(rig, c->rate, c->start, c->stop));
  rig_assert_rest(rig, c->expected);
}

static void test_no_drift(void) {
  write_images();
  g_autoptr(Rig) rig = rig_play(STILL "fps=30000/1001");
  const guint64 years_on = 3000000000; /* frames */
  g_assert_true(rig_seek_ms(rig, 1, years_on / 30 * 1001, -1));
  for (guint64 i = 0; i < 3000; i++) {
    g_autoptr(GstSample) sample = rig_pull(rig);
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    g_assert_cmpuint(buffer->offset, ==, years_on + i);
    g_assert_cmpuint(buffer->offset_end, ==, years_on + i + 1);
    g_assert_cmpuint(buffer->pts, ==, (years_on + i) * 100100000 / 3);
    g_assert_cmpuint(buffer->pts + buffer->duration, ==, (years_on + i + 1) * 100100000 / 3);
  }
}

static void test_restart(void) {
  write_images();
  g_autoptr(Rig) rig = rig_play(STILL "num-buffers=2");
  rig_assert_rest(rig, "0+100=1 100+100=1");
  g_assert_true(rig_seek_ms(rig, -1, 50, -1));
  rig_assert_rest(rig, "100+100=1 50+50=1");
  /* appsink keeps its EOS and its queue through READY. A flush while paused clears both. */
  rig_set_state(rig, GST_STATE_PAUSED);
  g_assert_true(rig_seek_ms(rig, -1, 50, -1));
  rig_set_state(rig, GST_STATE_READY);
  rig_write_png("1.png", 8, 2, 9);
  rig_set_state(rig, GST_STATE_PLAYING);
  rig_assert_rest(rig, "0+100=9 100+100=9");
}

static void test_seek_from_the_end_and_by_frames(void) {
  write_images();
  g_autoptr(Rig) rig = rig_play("staticimagesrc location=1.png num-buffers=25");
  g_assert_true(gst_element_seek(rig->pipeline, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                 GST_SEEK_TYPE_END, -80 * GST_MSECOND, GST_SEEK_TYPE_NONE, 0));
  rig_assert_rest(rig, "920+40=1 960+40=1");
  g_assert_true(
      gst_element_seek_simple(rig->pipeline, GST_FORMAT_DEFAULT, GST_SEEK_FLAG_FLUSH, 24));
  rig_assert_rest(rig, "960+40=1");
}

static void test_endless_reverse_is_refused(void) {
  write_images();
  g_autoptr(Rig) rig = rig_play(STILL);
  g_assert_false(rig_seek_ms(rig, -1, 0, -1));
  g_assert_false(gst_element_seek(rig->src, -1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                  GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_END, 0));
  g_autoptr(GstSample) sample = rig_pull(rig);
  g_assert_nonnull(sample);
}

static void test_segments_follow_on_without_a_flush(void) {
  write_images();
  g_autoptr(Rig) rig = rig_play(STILL);
  GstSeekFlags flags = GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT;
  g_assert_true(gst_element_seek(rig->pipeline, 1, GST_FORMAT_TIME, flags, GST_SEEK_TYPE_SET, 0,
                                 GST_SEEK_TYPE_SET, 400 * GST_MSECOND));
  for (guint i = 0; i < 4; i++)
    gst_sample_unref(rig_pull(rig));
  g_autoptr(GstMessage) done = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(rig->pipeline),
                                                          RIG_TIMEOUT, GST_MESSAGE_SEGMENT_DONE);
  gint64 position;
  gst_message_parse_segment_done(done, NULL, &position);
  g_assert_cmpint(position, ==, 400 * GST_MSECOND);
  g_assert_true(gst_element_seek(rig->pipeline, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_NONE,
                                 GST_SEEK_TYPE_SET, 100 * GST_MSECOND, GST_SEEK_TYPE_SET,
                                 300 * GST_MSECOND));
  rig_assert_rest(rig, "100+100=1 200+100=1");
}

static void assert_answers(const gchar *source, gint64 duration, gboolean live) {
  g_autoptr(Rig) rig = rig_play(source);
  gint64 answer;
  g_assert_true(gst_element_query_duration(rig->src, GST_FORMAT_TIME, &answer));
  g_assert_cmpint(answer, ==, duration);

  g_autoptr(GstQuery) seeking = gst_query_new_seeking(GST_FORMAT_TIME);
  gboolean seekable, is_live;
  g_assert_true(gst_element_query(rig->src, seeking));
  gst_query_parse_seeking(seeking, NULL, &seekable, NULL, &answer);
  g_assert_cmpint(seekable, ==, !live);
  g_assert_cmpint(answer, ==, duration);

  g_autoptr(GstQuery) latency = gst_query_new_latency();
  GstClockTime least;
  g_assert_true(gst_element_query(rig->src, latency));
  gst_query_parse_latency(latency, &is_live, &least, NULL);
  g_assert_cmpint(is_live, ==, live);
  g_assert_cmpuint(least, ==, 0);
}

static void test_queries(void) {
  write_images();
  assert_answers(STILL, -1, FALSE);
  assert_answers(STILL "is-live=true", -1, TRUE);
  assert_answers(STILL "num-buffers=15", 1500 * GST_MSECOND, FALSE);
  assert_answers("staticimagesrc location=1.png num-buffers=15 ! video/x-raw,framerate=5/1",
                 3 * GST_SECOND, FALSE);
  assert_answers(SHOW "crossfade=2", 900 * GST_MSECOND, FALSE);
  assert_answers(SHOW "loop=true", -1, FALSE);
}

static void test_position(void) {
  write_images();
  g_autoptr(Rig) rig = rig_new(STILL "num-buffers=50");
  rig_set_state(rig, GST_STATE_PAUSED);
  g_assert_true(rig_seek_ms(rig, 1, 2050, -1));
  gint64 answer;
  g_assert_true(gst_element_query_position(rig->pipeline, GST_FORMAT_TIME, &answer));
  g_assert_cmpint(answer, ==, 2050 * GST_MSECOND);
  g_assert_true(gst_element_query_position(rig->src, GST_FORMAT_DEFAULT, &answer));
  g_assert_cmpint(answer, ==, 21); /* frame 20 has left the source */
  g_assert_true(gst_element_query_duration(rig->src, GST_FORMAT_DEFAULT, &answer));
  g_assert_cmpint(answer, ==, 50);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree gchar *path = g_strconcat("/sources/timing/", cases[i].name, NULL);
    g_test_add_data_func(path, &cases[i], test_case);
  }
  g_test_add_func("/sources/no-drift", test_no_drift);
  g_test_add_func("/sources/restart", test_restart);
  g_test_add_func("/sources/seek-from-the-end-and-by-frames", test_seek_from_the_end_and_by_frames);
  g_test_add_func("/sources/endless-reverse-is-refused", test_endless_reverse_is_refused);
  g_test_add_func("/sources/segments", test_segments_follow_on_without_a_flush);
  g_test_add_func("/sources/queries", test_queries);
  g_test_add_func("/sources/position", test_position);
  return rig_run_tests();
}
