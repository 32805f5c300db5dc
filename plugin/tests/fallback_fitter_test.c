#include "common/frame_fitter.h"
#include "support/init.h"

#define WIDTH 160
#define HEIGHT 90

static FrameFitter *new_scaler(void) {
  GstVideoInfo output;
  gst_video_info_set_format(&output, GST_VIDEO_FORMAT_I420, WIDTH, HEIGHT);
  gst_video_colorimetry_from_string(&output.colorimetry, "bt709");
  return frame_fitter_new(&output, PICTURE_FIT_CONTAIN);
}

/* Scales a frame whose every byte is `value`, less `missing` bytes. */
static GstBuffer *fit(FrameFitter *fitter, const gchar *fields, guint8 value, gsize missing) {
  g_autofree gchar *text = g_strconcat("video/x-raw, ", fields, NULL);
  g_autoptr(GstCaps) caps = gst_caps_from_string(text);
  GstVideoInfo info;
  g_assert_true(gst_video_info_from_caps(&info, caps));
  g_autoptr(GstBuffer) buffer = gst_buffer_new_allocate(NULL, info.size - missing, NULL);
  gst_buffer_memset(buffer, 0, value, info.size - missing);
  return frame_fitter_fit(fitter, caps, buffer);
}

static gint luma_at(GstBuffer *frame, gint x, gint y) {
  guint8 luma;
  gst_buffer_extract(frame, y * WIDTH + x, &luma, 1);
  return luma;
}

static void test_borders(void) {
  const struct {
    const gchar *fields;
    gint left, top, width, height;
  } cases[] = {
      {"format=I420, width=320, height=180, colorimetry=bt709", 0, 0, 160, 90},
      {"format=NV12, width=64, height=48, framerate=15/1", 20, 0, 120, 90},
      {"format=RGB, width=101, height=25", 0, 24, 160, 40},
      {"format=YUY2, width=720, height=576, pixel-aspect-ratio=64/45", 0, 0, 160, 90},
      {"format=I420, width=320, height=180, interlace-mode=interleaved", 0, 0, 160, 90},
      {"format=RGBA, width=2, height=500", 78, 0, 2, 90},
  };
  FrameFitter *fitter = new_scaler();
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_test_message("%s", cases[i].fields);
    g_autoptr(GstBuffer) frame = fit(fitter, cases[i].fields, 140, 0);
    for (gint y = 0; y < HEIGHT; y++) {
      for (gint x = 0; x < WIDTH; x++) {
        gint dx = x - cases[i].left, dy = y - cases[i].top;
        if (dx >= 0 && dx < cases[i].width && dy >= 0 && dy < cases[i].height)
          g_assert_cmpint(ABS(luma_at(frame, x, y) - 138), <=, 6);
        else
          g_assert_cmpint(luma_at(frame, x, y), ==, 16);
      }
    }
  }
  frame_fitter_free(fitter);
}

static void test_full_range_becomes_limited(void) {
  /* Full range with the BT.709 matrix, then with BT.601's, as in JPEG. Grey is grey in both. */
  const gchar *cases[] = {"format=I420, width=320, height=180, colorimetry=1:3:5:1",
                          "format=I420, width=160, height=90, colorimetry=1:3:5:1",
                          "format=Y42B, width=320, height=180, colorimetry=1:4:0:0",
                          "format=GRAY8, width=320, height=180",
                          "format=RGB, width=320, height=180"};
  FrameFitter *fitter = new_scaler();
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree gchar *text = g_strconcat("video/x-raw, ", cases[i], NULL);
    g_autoptr(GstCaps) caps = gst_caps_from_string(text);
    GstVideoInfo info;
    gst_video_info_from_caps(&info, caps);
    g_autoptr(GstBuffer) white = gst_buffer_new_allocate(NULL, info.size, NULL);
    gst_buffer_memset(white, 0, 128, info.size);
    gst_buffer_memset(white, 0, 255, info.stride[0] * info.height);
    g_autoptr(GstBuffer) frame = frame_fitter_fit(fitter, caps, white);
    g_test_message("%s", cases[i]);
    g_assert_cmpint(ABS(luma_at(frame, 80, 45) - 235), <=, 2);
  }
  frame_fitter_free(fitter);
}

static void test_short_buffer_is_refused(void) {
  FrameFitter *fitter = new_scaler();
  g_assert_null(fit(fitter, "format=I420, width=64, height=48", 0, 1));
  frame_fitter_free(fitter);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/fallback/fitter/borders", test_borders);
  g_test_add_func("/fallback/fitter/full-range-becomes-limited", test_full_range_becomes_limited);
  g_test_add_func("/fallback/fitter/short-buffer-is-refused", test_short_buffer_is_refused);
  return g_test_run();
}
