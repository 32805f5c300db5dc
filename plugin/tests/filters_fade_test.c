/* videofade, and the frames of a crossfade, beside stillgate and under seeks. */
#include "common/crossfade.h"
#include "support/still_rig.h"

#define WHITE                                                                                      \
  "colorsrc color=0xffffffff width=96 height=64 fps=30/1 num-buffers=90 hold=90 ! "                \
  "video/x-raw,format=I420,colorimetry=bt709 ! "                                                   \
  "videofade in=1000000000 out=1000000000 held=true "

static guint8 shade_of(GstBuffer *frame) {
  guint8 shade;
  g_assert_cmpuint(gst_buffer_extract(frame, 0, &shade, 1), ==, 1);
  return shade;
}

static void test_a_frame_knows_its_place_until_it_is_drawn_on(void) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, GST_VIDEO_FORMAT_I420, WIDTH, HEIGHT);
  g_autoptr(GstBuffer) from = flat_picture(20, 0, 1), to = flat_picture(220, 0, 1);
  g_autoptr(GstBuffer) first = crossfade_frame(&info, from, to, 0, 3, TRUE);
  g_autoptr(GstBuffer) second = crossfade_frame(&info, from, to, 1, 3, TRUE);
  g_autoptr(GstBuffer) part = gst_buffer_copy_region(first, GST_BUFFER_COPY_MEMORY, 8, 8);
  g_assert_cmpuint(shade_of(part), ==, 70);
  g_assert_cmpuint(shade_of(second), ==, 120);
  gdouble share;
  g_assert_true(crossfade_place(first, second, &share) && share == 0.5);
  g_assert_true(crossfade_place(first, to, &share) && share == 1);
  gst_buffer_memset(second, 0, 0, 1);
  g_assert_false(crossfade_place(first, second, &share));
}

static void test_only_the_ends_of_fades_are_encoded(void) {
  GstElement *pipeline = pipeline_new(
      WHITE "! stillgate name=gate keyframe-interval=10000000000 ! x264enc tune=zerolatency "
            "speed-preset=veryfast ! h264parse ! video/x-h264,stream-format=avc ! "
            "stillrepeat name=repeat fades=true ! fakesink");
  Tap *encoded = tap_new(pipeline, "gate", "src"), *out = tap_new(pipeline, "repeat", "src");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  pipeline_finish(pipeline);
  g_assert_cmpint(encoded->count, ==, 3);
  g_assert_cmpint(out->count, ==, 90);
  pipeline_free(pipeline);
}

static void test_fades_keep_their_place_after_a_seek(void) {
  GstElement *pipeline = pipeline_new(WHITE "! appsink name=out");
  gst_element_set_state(pipeline, GST_STATE_PAUSED);
  const guint frames[] = {15, 45, 74, 0}, shades[] = {126, 235, 126, 16};
  for (guint i = 0; i < G_N_ELEMENTS(frames); i++) {
    gst_element_get_state(pipeline, NULL, NULL, DEADLINE);
    g_assert_true(gst_element_seek_simple(pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                          frame_time(frames[i])));
    g_autoptr(GstSample) sample = NULL;
    g_signal_emit_by_name(element_of(pipeline, "out"), "pull-preroll", &sample);
    g_assert_cmpuint(shade_of(gst_sample_get_buffer(sample)), ==, shades[i]);
  }
  pipeline_free(pipeline);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/fade/place", test_a_frame_knows_its_place_until_it_is_drawn_on);
  g_test_add_func("/fade/ends", test_only_the_ends_of_fades_are_encoded);
  g_test_add_func("/fade/seek", test_fades_keep_their_place_after_a_seek);
  return g_test_run();
}
