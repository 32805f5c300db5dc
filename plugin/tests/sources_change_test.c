/* What may change while playing: the caps, the location, the file, and a frame's pixels. */
#include "support/image_rig.h"
#include "support/init.h"

#include <glib/gstdio.h>
#include <gst/video/video.h>
#include <string.h>

static GstVideoInfo info_of(GstSample *sample) {
  GstVideoInfo info;
  g_assert_true(gst_video_info_from_caps(&info, gst_sample_get_caps(sample)));
  g_assert_cmpuint(gst_buffer_get_size(gst_sample_get_buffer(sample)), ==, info.size);
  return info;
}

static guint8 pull_level(Rig *rig) {
  g_autoptr(GstSample) sample = rig_pull(rig);
  return rig_level(gst_sample_get_buffer(sample));
}

/* The source is at most this many frames ahead of the test. */
#define IN_FLIGHT 3

static GstSample *pull_past_those_in_flight(Rig *rig) {
  for (guint i = 0; i < IN_FLIGHT; i++)
    pull_level(rig);
  return rig_pull(rig);
}

static void ask_for(Rig *rig, const gchar *caps) {
  g_autoptr(GstElement) filter = gst_bin_get_by_name(GST_BIN(rig->pipeline), "filter");
  gst_util_set_object_arg(G_OBJECT(filter), "caps", caps);
}

#define FILTER " ! capsfilter name=filter caps-change-mode=delayed caps=video/x-raw,format=RGBA"

static void test_renegotiates_without_the_file(void) {
  rig_write_png("a.png", 8, 4, 77);
  g_autoptr(Rig) rig = rig_play("staticimagesrc location=a.png" FILTER);
  g_assert_cmpint(g_remove("a.png"), ==, 0);
  ask_for(rig, "video/x-raw,format=NV12,width=31");
  g_autoptr(GstSample) sample = pull_past_those_in_flight(rig);
  GstVideoInfo info = info_of(sample);
  g_assert_cmpint(GST_VIDEO_INFO_FORMAT(&info), ==, GST_VIDEO_FORMAT_NV12);
  g_assert_cmpint(info.height, ==, 16);
  g_assert_cmpuint(rig_level(gst_sample_get_buffer(sample)), ==, 77);

  g_object_set(rig->src, "height", 50, NULL);
  g_autoptr(GstSample) taller = pull_past_those_in_flight(rig);
  g_assert_cmpint(info_of(taller).height, ==, 50);
}

static void test_new_rate_leaves_no_gap(void) {
  rig_write_png("a.png", 4, 4, 1);
  g_autoptr(Rig) rig = rig_play("staticimagesrc location=a.png num-buffers=20" FILTER);
  GstClockTime end = 0, duration = 0;
  guint count = 0;
  for (GstSample *sample; (sample = rig_pull(rig)); gst_sample_unref(sample)) {
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    g_assert_cmpuint(buffer->pts, ==, end);
    end += duration = buffer->duration;
    if (++count == 5)
      ask_for(rig, "video/x-raw,framerate=2/1");
  }
  gint64 total;
  g_assert_true(gst_element_query_duration(rig->src, GST_FORMAT_TIME, &total));
  g_assert_cmpuint(total, ==, end);
  g_assert_cmpuint(count, ==, 20);
  g_assert_cmpuint(duration, ==, GST_SECOND / 2);
}

static void test_disagreement_names_the_cure(void) {
  rig_write_png("a.png", 4, 4, 1);
  g_autoptr(Rig) rig = rig_new("staticimagesrc location=a.png ! video/x-raw,width=9");
  g_object_set(rig->src, "width", 48, NULL);
  gst_element_set_state(rig->pipeline, GST_STATE_PLAYING);
  g_autofree gchar *message = rig_wait_for_complaint(rig, GST_MESSAGE_ERROR);
  g_assert_nonnull(strstr(message, "width=(int)48"));
  g_assert_nonnull(strstr(message, "videoscale"));
}

static GstPadProbeReturn scribble(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                  G_GNUC_UNUSED gpointer data) {
  GstBuffer *buffer = info->data = gst_buffer_make_writable(info->data);
  if (buffer->offset % 2 == 1)
    gst_buffer_memset(buffer, 0, 200, gst_buffer_get_size(buffer));
  return GST_PAD_PROBE_OK;
}

static void probe(Rig *rig, GstPadProbeCallback callback) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(rig->src, "src");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, callback, rig, NULL);
}

static void test_drawing_leaves_the_shared_frame_alone(void) {
  rig_write_png("a.png", 4, 4, 1);
  g_autoptr(Rig) rig = rig_new("staticimagesrc location=a.png num-buffers=40");
  probe(rig, scribble);
  rig_set_state(rig, GST_STATE_PLAYING);
  g_autoptr(GstSample) first = rig_pull(rig);
  GstMemory *shared = gst_buffer_peek_memory(gst_sample_get_buffer(first), 0);
  for (guint i = 1; i < 40; i++) {
    g_autoptr(GstSample) sample = rig_pull(rig);
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    g_assert_cmpuint(rig_level(buffer), ==, i % 2 ? 200 : 1);
    g_assert_cmpint(gst_buffer_peek_memory(buffer, 0) == shared, ==, i % 2 == 0);
  }
}

static GstPadProbeReturn swap_after_each(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                         gpointer rig) {
  static const gchar *const locations[] = {"b.png", "cut.png", "missing.png", "a.png", NULL};
  g_object_set(((Rig *)rig)->src, "location", locations[GST_BUFFER_OFFSET(info->data)], NULL);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn resize_after_the_fifth(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                                gpointer rig) {
  if (GST_BUFFER_OFFSET(info->data) == 4)
    g_object_set(((Rig *)rig)->src, "width", 9, NULL);
  return GST_PAD_PROBE_OK;
}

static void test_new_caps_reach_the_very_next_frame(void) {
  rig_write_png("a.png", 4, 4, 1);
  g_autoptr(Rig) rig = rig_new("staticimagesrc location=a.png");
  probe(rig, resize_after_the_fifth);
  rig_set_state(rig, GST_STATE_PLAYING);
  for (guint i = 0; i < 8; i++) {
    g_autoptr(GstSample) sample = rig_pull(rig);
    g_assert_cmpint(info_of(sample).width, ==, i < 5 ? 4 : 9);
  }
}

static void write_in_place(const gchar *path, const gchar *from, gdouble part) {
  g_autofree gchar *data = NULL;
  gsize size;
  g_assert_true(g_file_get_contents(from, &data, &size, NULL));
  FILE *file = fopen(path, "wb");
  fwrite(data, 1, size * part, file);
  fclose(file);
}

static void expect_warning(Rig *rig, const gchar *text) {
  g_autofree gchar *message = rig_wait_for_complaint(rig, GST_MESSAGE_WARNING);
  g_assert_nonnull(strstr(message, text));
}

static void test_swap_keeps_the_last_good_picture(void) {
  rig_write_png("a.png", 4, 4, 1);
  rig_write_png("b.png", 30, 9, 2);
  write_in_place("cut.png", "a.png", 0.7);
  g_autoptr(Rig) rig = rig_new("staticimagesrc location=a.png num-buffers=5");
  probe(rig, swap_after_each);
  rig_set_state(rig, GST_STATE_PLAYING);
  rig_assert_rest(rig, "0+40=1 40+40=2 80+40=2 120+40=2 160+40=1");
  expect_warning(rig, "\"cut.png\": the PNG file is truncated");
  expect_warning(rig, "\"missing.png\": no such file");
}

static void test_swap_keeps_the_caps(void) {
  rig_write_png("a.png", 4, 4, 1);
  rig_write_png("b.png", 30, 9, 2);
  g_autoptr(Rig) rig = rig_play("staticimagesrc location=a.png" FILTER);
  g_object_set(rig->src, "location", "b.png", NULL);
  ask_for(rig, "video/x-raw,format=I420");
  g_autoptr(GstSample) sample = pull_past_those_in_flight(rig);
  g_assert_cmpint(info_of(sample).width, ==, 4);
  g_assert_cmpuint(rig_level(gst_sample_get_buffer(sample)), ==, 2);
}

static void expect_change(Rig *rig, guint8 from, guint8 to) {
  gint64 deadline = g_get_monotonic_time() + GST_TIME_AS_USECONDS(RIG_TIMEOUT);
  for (guint8 level; (level = pull_level(rig)) != to; g_usleep(1000)) {
    g_assert_cmpuint(level, ==, from);
    g_assert_cmpint(g_get_monotonic_time(), <, deadline);
  }
}

static void test_watch(void) {
  rig_write_png("a.png", 4, 4, 1);
  rig_write_png("next.png", 4, 4, 3);
  g_autoptr(Rig) rig = rig_play("staticimagesrc location=a.png watch=true");
  rig_write_png("a.png", 4, 4, 2);
  expect_change(rig, 1, 2);

  write_in_place("a.png", "next.png", 0.8);
  expect_warning(rig, "truncated"); /* once it has stayed that way */
  write_in_place("a.png", "next.png", 1);
  expect_change(rig, 2, 3);

  /* Each gap is long enough for the watcher to look, and far short of its patience. */
  rig_write_png("next.png", 4, 4, 4);
  g_remove("a.png");
  g_usleep(150 * G_TIME_SPAN_MILLISECOND);
  write_in_place("a.png", "next.png", 0.8);
  g_usleep(150 * G_TIME_SPAN_MILLISECOND);
  write_in_place("a.png", "next.png", 1);
  expect_change(rig, 3, 4);
  g_assert_null(gst_bus_pop_filtered(GST_ELEMENT_BUS(rig->pipeline), GST_MESSAGE_WARNING));
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/sources/renegotiates-without-the-file", test_renegotiates_without_the_file);
  g_test_add_func("/sources/new-rate-leaves-no-gap", test_new_rate_leaves_no_gap);
  g_test_add_func("/sources/disagreement-names-the-cure", test_disagreement_names_the_cure);
  g_test_add_func("/sources/new-caps-at-once", test_new_caps_reach_the_very_next_frame);
  g_test_add_func("/sources/drawing", test_drawing_leaves_the_shared_frame_alone);
  g_test_add_func("/sources/swap/last-good-picture", test_swap_keeps_the_last_good_picture);
  g_test_add_func("/sources/swap/keeps-the-caps", test_swap_keeps_the_caps);
  g_test_add_func("/sources/watch", test_watch);
  return rig_run_tests();
}
