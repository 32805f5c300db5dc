#include "support/image_rig.h"
#include "support/init.h"

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#define TINY "video/x-raw,format=GRAY8,width=4,height=2,framerate="

static GstBuffer *filled(gsize size, guint8 level) {
  GstBuffer *frame = gst_buffer_new_allocate(NULL, size, NULL);
  gst_buffer_memset(frame, 0, level, size);
  return frame;
}

/* Pushes a frame for each time in milliseconds, numbered from 1, and lists what comes out as
 * "START+LENGTH=NUMBER". It ends the stream and the harness. */
static void assert_timed(GstHarness *harness, const gchar *times, gint length,
                         const gchar *expected) {
  g_auto(GStrv) list = g_strsplit(times, " ", -1);
  for (guint i = 0; list[i]; i++) {
    GstBuffer *frame = filled(8, i + 1);
    if (*list[i] != '?')
      GST_BUFFER_PTS(frame) = g_ascii_strtoull(list[i], NULL, 10) * GST_MSECOND;
    GST_BUFFER_DURATION(frame) = length * GST_MSECOND;
    g_assert_cmpint(gst_harness_push(harness, frame), ==, GST_FLOW_OK);
  }
  gst_harness_push_event(harness, gst_event_new_eos());
  g_autoptr(GString) given = g_string_new("");
  for (GstBuffer *frame; (frame = gst_harness_try_pull(harness)); gst_buffer_unref(frame))
    g_string_append_printf(given, "%s%d+%d=%d", given->len ? " " : "",
                           (gint)(frame->pts / GST_MSECOND), (gint)(frame->duration / GST_MSECOND),
                           rig_level(frame));
  g_assert_cmpstr(given->str, ==, expected);
  gst_harness_teardown(harness);
}

static GstHarness *tiny(const gchar *factory, const gchar *caps) {
  GstHarness *harness = gst_harness_new(factory);
  gst_harness_set_src_caps_str(harness, caps);
  return harness;
}

static void assert_frame_times(const gchar *times, const gchar *expected, gboolean warns) {
  GstHarness *harness = tiny("frametimes", TINY "10/1");
  g_autoptr(GstBus) bus = gst_bus_new();
  gst_element_set_bus(harness->element, bus);
  assert_timed(harness, times, 100, expected);
  g_autoptr(GstMessage) warning = gst_bus_pop_filtered(bus, GST_MESSAGE_WARNING);
  g_assert_cmpint(warning != NULL, ==, warns);
  gst_bus_set_flushing(bus, TRUE);
}

static void test_frame_times(void) {
  assert_frame_times("0 100 900 ?", "0+100=1 100+800=2 900+100=3 1000+100=4", FALSE);
  assert_frame_times("0 100 100 300", "0+100=1 100+100=2 200+100=3 300+100=4", FALSE);
  assert_frame_times("0 200 100", "0+200=1 200+25=2 225+100=3", TRUE);
  assert_frame_times("0 900 0 100", "0+900=1 900+100=2 1000+100=3 1100+100=4", TRUE);
}

static void test_even_rate(void) {
  GstHarness *harness = gst_harness_new("evenrate");
  gst_harness_set_caps_str(harness, TINY "1/1", TINY "2/1");
  assert_timed(harness, "0 1000", 1000, "0+500=1 500+500=1 1000+500=2 1500+500=2");
  harness = gst_harness_new("evenrate");
  gst_harness_set_caps_str(harness, TINY "10/1", TINY "1/1");
  assert_timed(harness, "0 100", 100, "0+1000=2");
}

static void test_held_frames_are_freed(void) {
  static const gchar *const HOLDERS[] = {"frametimes", "evenrate"};
  for (guint i = 0; i < G_N_ELEMENTS(HOLDERS); i++) {
    GstHarness *harness = tiny(HOLDERS[i], TINY "10/1");
    g_autoptr(GstBuffer) frame = filled(8, 1);
    GST_BUFFER_PTS(frame) = 0;
    gst_harness_push(harness, gst_buffer_ref(frame));
    gst_harness_teardown(harness);
    g_assert_true(gst_buffer_is_all_memory_writable(frame));
    g_assert_true(gst_buffer_is_writable(frame));
  }
}

static void test_passers(void) {
  assert_timed(tiny("firstframe", TINY "10/1"), "0 100", 100, "0+100=1");
  static const gchar *const PASSERS[] = {"keyframetimer", "steadycaps", "capscache", "tally"};
  for (guint i = 0; i < G_N_ELEMENTS(PASSERS); i++)
    assert_timed(tiny(PASSERS[i], TINY "10/1"), "0 2500", 100, "0+100=1 2500+100=2");
}

static GstBuffer *through(const gchar *description, GstVideoInfo *info, guint8 level) {
  GstHarness *harness = gst_harness_new_parse(description);
  gst_harness_set_src_caps(harness, gst_video_info_to_caps(info));
  g_assert_cmpint(gst_harness_push(harness, filled(info->size, level)), ==, GST_FLOW_OK);
  GstBuffer *output = gst_harness_try_pull(harness);
  g_assert_nonnull(output);
  gst_harness_teardown(harness);
  return output;
}

/* The formats that decoders give, at sizes that end inside a group of pixels. */
static void test_plain_video(void) {
  static const gchar *const FORMATS[] = {
      "I420", "NV12",      "Y42B",      "Y444",      "Y41B",      "YUV9", "YUY2", "UYVY",
      "v210", "I420_10LE", "P010_10LE", "I422_10LE", "Y444_12LE", "A420", "AYUV", "A444_10LE"};
  static const gchar *const COLOURS[] = {"1:4:0:0", "2:6:14:7", "1:6:15:7"};
  static const gint SIZES[][2] = {{1, 1}, {7, 5}, {50, 6}, {16, 8}};
  for (guint f = 0; f < G_N_ELEMENTS(FORMATS); f++)
    for (guint c = 0; c < G_N_ELEMENTS(COLOURS); c++)
      for (guint s = 0; s < G_N_ELEMENTS(SIZES); s++) {
        GstVideoInfo info;
        gst_video_info_set_format(&info, gst_video_format_from_string(FORMATS[f]), SIZES[s][0],
                                  SIZES[s][1]);
        gst_video_colorimetry_from_string(&info.colorimetry, COLOURS[c]);
        g_autoptr(GstBuffer) white = through("plainvideo flatten=true", &info, 0xff);
        g_assert_cmpuint(gst_buffer_get_size(white), >=, info.size);
        if (c == 0 && f < 6)
          g_assert_cmpint(rig_level(white), ==, 235);
      }
}

static void test_alpha_is_flattened(void) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, GST_VIDEO_FORMAT_RGBA, 3, 3);
  g_autoptr(GstBuffer) flat = through("plainvideo flatten=true", &info, 128);
  g_assert_cmpint(gst_buffer_memcmp(flat, 0, "\x40\x40\x40\xff", 4), ==, 0);
}

static void test_overlay_may_reach_past_the_frame(void) {
  static const gchar *const FORMATS[] = {"I420", "NV12", "Y444", "RGBA", "BGRx"};
  static const gint PLACES[] = {-40, -3, 0, 4, 40};
  rig_write_png("logo.png", 12, 12, 255);
  for (guint f = 0; f < G_N_ELEMENTS(FORMATS); f++)
    for (guint p = 0; p < G_N_ELEMENTS(PLACES); p++) {
      GstVideoInfo info;
      gst_video_info_set_format(&info, gst_video_format_from_string(FORMATS[f]), 7, 5);
      g_autofree gchar *overlay =
          g_strdup_printf("imageoverlay location=logo.png x=%d y=%d", PLACES[p], PLACES[p]);
      g_autoptr(GstBuffer) drawn = through(overlay, &info, 16);
      g_assert_cmpint(rig_level(drawn) > 200, ==, PLACES[p] == -3 || PLACES[p] == 0);
    }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/filters/frame-times", test_frame_times);
  g_test_add_func("/filters/even-rate", test_even_rate);
  g_test_add_func("/filters/held-frames-are-freed", test_held_frames_are_freed);
  g_test_add_func("/filters/passers", test_passers);
  g_test_add_func("/filters/plain-video", test_plain_video);
  g_test_add_func("/filters/alpha-is-flattened", test_alpha_is_flattened);
  g_test_add_func("/filters/overlay-past-the-frame", test_overlay_may_reach_past_the_frame);
  return rig_run_tests();
}
