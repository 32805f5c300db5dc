#include "support/still_rig.h"

#include <gst/check/gstharness.h>

static void assert_padded(const char *format, int width, int height) {
  GstVideoInfo in_info, out_info;
  gst_video_info_set_format(&in_info, gst_video_format_from_string(format), width, height);
  GstHarness *harness = gst_harness_new("evenpad");
  gst_harness_set_src_caps(harness, gst_video_info_to_caps(&in_info));
  g_autoptr(GstBuffer) input = gst_buffer_new_allocate(NULL, in_info.size, NULL);
  for (gsize i = 0; i < in_info.size; i++)
    gst_buffer_memset(input, i, i * 37 % 251, 1);
  GST_BUFFER_DURATION(input) = 60 * GST_SECOND;
  g_autoptr(GstBuffer) output = gst_harness_push_and_pull(harness, gst_buffer_ref(input));
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(harness->sinkpad);
  g_assert_true(gst_video_info_from_caps(&out_info, caps));
  g_assert_cmpint(out_info.width, ==, width + width % 2);
  g_assert_cmpint(out_info.height, ==, height + height % 2);
  g_assert_cmpuint(GST_BUFFER_DURATION(output), ==, 60 * GST_SECOND);
  g_assert_cmpint(output == input, ==, width % 2 == 0 && height % 2 == 0);

  GstVideoFrame in, out;
  g_assert_true(gst_video_frame_map(&in, &in_info, input, GST_MAP_READ));
  g_assert_true(gst_video_frame_map(&out, &out_info, output, GST_MAP_READ));
#define SAMPLE(frame, c, x, y)                                                                     \
  GST_VIDEO_FRAME_COMP_DATA(frame, c)                                                              \
  [(y)*GST_VIDEO_FRAME_COMP_STRIDE(frame, c) + (x)*GST_VIDEO_FRAME_COMP_PSTRIDE(frame, c)]
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS(&out); c++)
    for (int y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(&out, c); y++)
      for (int x = 0; x < GST_VIDEO_FRAME_COMP_WIDTH(&out, c); x++) {
        int from_x = MIN(x, GST_VIDEO_FRAME_COMP_WIDTH(&in, c) - 1);
        int from_y = MIN(y, GST_VIDEO_FRAME_COMP_HEIGHT(&in, c) - 1);
        g_assert_cmpint(SAMPLE(&out, c, x, y), ==, SAMPLE(&in, c, from_x, from_y));
      }
  gst_video_frame_unmap(&in);
  gst_video_frame_unmap(&out);
  gst_harness_teardown(harness);
}

static void test_edges_repeat(void) {
  static const char *formats[] = {"I420",      "YV12",      "NV12", "NV21",  "Y42B", "Y444",
                                  "I420_10LE", "P010_10LE", "A420", "GRAY8", "BGRx", "RGB"};
  static const int sizes[][2] = {{1, 1}, {7, 4}, {8, 5}, {9, 7}, {6, 4}};
  for (guint f = 0; f < G_N_ELEMENTS(formats); f++)
    for (guint s = 0; s < G_N_ELEMENTS(sizes); s++)
      assert_padded(formats[f], sizes[s][0], sizes[s][1]);
}

static void test_upstream_may_stay_odd(void) {
  GstHarness *harness = gst_harness_new("evenpad");
  gst_harness_set_sink_caps_str(
      harness, "video/x-raw,format=NV12,colorimetry=bt709,width=[2,4096,2],height=720");
  g_autoptr(GstCaps) offered = gst_pad_peer_query_caps(harness->srcpad, NULL);
  g_autoptr(GstCaps) expected = gst_caps_from_string(
      "video/x-raw,format=NV12,colorimetry=bt709,width=[1,4096],height=[719,720],framerate=[0/"
      "1,2147483647/1]");
  g_assert_true(gst_caps_is_equal(offered, expected));
  gst_harness_teardown(harness);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/evenpad/edges-repeat", test_edges_repeat);
  g_test_add_func("/evenpad/upstream-may-stay-odd", test_upstream_may_stay_odd);
  return g_test_run();
}
