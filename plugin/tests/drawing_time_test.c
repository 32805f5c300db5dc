#include "support/image_rig.h"
#include "support/init.h"

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#define SIZE (64 * 48 * 4)
/* A white box that covers the first pixel. */
#define BOX                                                                                        \
  " halignment=left valignment=top xpad=0 ypad=0 font-desc=9px auto-resize=false "                 \
  "background=0xffffffff "

static gboolean answer(GstQuery *query, gboolean live) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY)
    gst_query_set_latency(query, live, 0, GST_CLOCK_TIME_NONE);
  return GST_QUERY_TYPE(query) == GST_QUERY_LATENCY;
}

static gboolean answer_live(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                            GstQuery *query) {
  return answer(query, TRUE);
}

static gboolean answer_stored(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                              GstQuery *query) {
  return answer(query, FALSE);
}

static GstHarness *drawing(const gchar *line, const gchar *rate) {
  GstHarness *harness = gst_harness_new_parse(line);
  g_autofree gchar *caps =
      g_strconcat("video/x-raw,format=RGBx,width=64,height=48,framerate=", rate, NULL);
  gst_harness_set_src_caps_str(harness, caps);
  gst_pad_set_query_function(harness->srcpad, answer_stored);
  return harness;
}

static GstMemory *black(void) {
  static guint8 pixels[SIZE];
  static GstMemory *memory;
  if (!memory) {
    memory = gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, pixels, SIZE, 0, SIZE, NULL, NULL);
    GST_MINI_OBJECT_FLAG_SET(memory, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  }
  return gst_memory_ref(memory);
}

/* Pushes a black still with these times in milliseconds, and lists what comes out as
 * "START+LENGTH=LEVEL". */
static void assert_split(GstHarness *harness, gint start, gint length, const gchar *expected) {
  GstBuffer *still = gst_buffer_new();
  gst_buffer_append_memory(still, black());
  GST_BUFFER_PTS(still) = start * GST_MSECOND;
  GST_BUFFER_DURATION(still) = length * GST_MSECOND;
  g_assert_cmpint(gst_harness_push(harness, still), ==, GST_FLOW_OK);
  g_autoptr(GString) given = g_string_new("");
  for (GstBuffer *frame; (frame = gst_harness_try_pull(harness)); gst_buffer_unref(frame))
    g_string_append_printf(given, "%s%d+%d=%d", given->len ? " " : "",
                           (gint)(frame->pts / GST_MSECOND), (gint)(frame->duration / GST_MSECOND),
                           rig_level(frame));
  g_assert_cmpstr(given->str, ==, expected);
}

static void start_segment(GstHarness *harness, gint start, gint time, gint base) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = start * GST_MSECOND;
  segment.time = time * GST_MSECOND;
  segment.base = base * GST_MSECOND;
  gst_harness_push_event(harness, gst_event_new_segment(&segment));
}

static void test_held_buffer_is_split(void) {
  GstHarness *harness =
      drawing("drawtext text=a start=1040000000 end=2050000000 fade=200000000" BOX, "10/1");
  assert_split(
      harness, 0, 60000,
      "0+1000=0 1000+100=13 1100+100=140 1200+700=255 1900+100=128 2000+100=0 2100+57900=0");
  assert_split(harness, 60000, 60000, "60000+60000=0");
  gst_harness_teardown(harness);
}

static void test_long_frame_of_no_rate_is_split(void) {
  GstHarness *harness = drawing("drawtext text=a start=1000000000 end=2000000000" BOX, "0/1");
  assert_split(harness, 0, 5000, "0+1000=0 1000+1000=255 2000+3000=0");
  gst_harness_teardown(harness);
}

static void test_countdown_changes_once_a_second(void) {
  GstHarness *harness = drawing("drawcountdown duration=2500000000 start=1000000000" BOX, "10/1");
  assert_split(harness, 0, 9000, "0+1000=0 1000+500=255 1500+1000=255 2500+1000=255 3500+5500=255");
  gst_harness_teardown(harness);
}

static void test_time_follows_parts_and_seeks(void) {
  GstHarness *harness = drawing("drawtext text=a start=3000000000 end=4000000000" BOX, "10/1");
  start_segment(harness, 65000, 65000, 0);
  assert_split(harness, 65000, 2000, "65000+2000=0");
  start_segment(harness, 0, 0, 2000);
  assert_split(harness, 0, 3000, "0+1000=0 1000+1000=255 2000+1000=0");
  gst_harness_push_event(harness, gst_event_new_flush_start());
  gst_harness_push_event(harness, gst_event_new_flush_stop(TRUE));
  start_segment(harness, 68500, 68500, 0);
  assert_split(harness, 68500, 1000, "68500+500=255 69000+500=0");
  gst_harness_teardown(harness);
}

static void test_live_time_starts_at_the_first_frame(void) {
  GstHarness *harness = drawing("drawtext text=a end=1000000000" BOX, "10/1");
  gst_pad_set_query_function(harness->srcpad, answer_live);
  assert_split(harness, 7000, 2000, "7000+1000=255 8000+1000=0");
  gst_harness_teardown(harness);
}

static void test_still_is_drawn_on_once(void) {
  GstHarness *harness = drawing("drawtext text=a ! drawtext text=b", "10/1");
  GstBuffer *drawn[2];
  for (gint i = 0; i < 2; i++) {
    GstBuffer *still = gst_buffer_new();
    gst_buffer_append_memory(still, black());
    GST_BUFFER_PTS(still) = i * GST_SECOND;
    drawn[i] = gst_harness_push_and_pull(harness, still);
  }
  g_assert_true(gst_buffer_peek_memory(drawn[0], 0) == gst_buffer_peek_memory(drawn[1], 0));
  gst_buffer_unref(drawn[0]);
  gst_buffer_unref(drawn[1]);
  gst_harness_teardown(harness);
}

static void test_any_format_and_place(void) {
  static const gchar *const FORMATS[] = {"I420", "NV12", "YUY2", "RGBA", "GRAY8", "I420_10LE"};
  static const gchar *const STYLES[] = {
      "deltax=-20 deltay=9",
      "deltax=2147483647",
      "vertical-render=true width=3",
      "font-desc=2048px auto-resize=false",
      "halignment=absolute x-absolute=-1e30",
      "xpad=2147483647 halignment=right shaded-background=true",
      "wrap-mode=none scale-mode=user scale-pixel-aspect-ratio=100/1"};
  for (guint f = 0; f < G_N_ELEMENTS(FORMATS); f++)
    for (guint s = 0; s <= G_N_ELEMENTS(STYLES); s++) {
      gboolean is_boxed = s == G_N_ELEMENTS(STYLES);
      g_autofree gchar *line = g_strconcat("drawtext text=Wave ", is_boxed ? BOX : STYLES[s], NULL);
      GstHarness *harness = gst_harness_new_parse(line);
      GstVideoInfo info;
      gst_video_info_set_format(&info, gst_video_format_from_string(FORMATS[f]), 45, 31);
      gst_harness_set_src_caps(harness, gst_video_info_to_caps(&info));
      g_autoptr(GstBuffer) drawn = gst_harness_push_and_pull(
          harness, gst_buffer_new_wrapped(g_malloc0(info.size), info.size));
      g_assert_nonnull(drawn);
      g_assert_true(!is_boxed || rig_level(drawn) > 0);
      gst_harness_teardown(harness);
    }
}

static void test_slide_texts_and_font_files(void) {
  rig_write_png("a.png", 64, 48, 0);
  g_autofree gchar *font = NULL;
  g_assert_true(g_spawn_command_line_sync("fc-match -f %{file} Serif", &font, NULL, NULL, NULL));
  g_autofree gchar *line = g_strdup_printf("slideshowsrc slides=5,a%%3Ab:a.png;5,c:a.png;5:a.png "
                                           "crossfade=2 ! drawclock font-file=%s ! fakesink",
                                           font);
  g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_parse_launch(line, NULL));
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstMessage) end = gst_bus_timed_pop_filtered(
      GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_assert_cmpint(GST_MESSAGE_TYPE(end), ==, GST_MESSAGE_EOS);
  gst_element_set_state(pipeline, GST_STATE_NULL);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/drawing/held-buffer", test_held_buffer_is_split);
  g_test_add_func("/drawing/no-rate", test_long_frame_of_no_rate_is_split);
  g_test_add_func("/drawing/countdown", test_countdown_changes_once_a_second);
  g_test_add_func("/drawing/parts-and-seeks", test_time_follows_parts_and_seeks);
  g_test_add_func("/drawing/live", test_live_time_starts_at_the_first_frame);
  g_test_add_func("/drawing/drawn-once", test_still_is_drawn_on_once);
  g_test_add_func("/drawing/formats-and-places", test_any_format_and_place);
  g_test_add_func("/drawing/slides-and-font-files", test_slide_texts_and_font_files);
  return rig_run_tests();
}
