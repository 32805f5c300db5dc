#include "failure.h"
#include "frame.h"

#include <math.h>

#define WHOLE 256

static void mix_bytes(guint8 *restrict out, const guint8 *from, const guint8 *to, gsize size,
                      guint16 share) {
  guint16 rest = WHOLE - share;
  for (gsize i = 0; i < size; i++)
    out[i] = (guint16)(from[i] * rest + to[i] * share + WHOLE / 2) / WHOLE;
}

/* Where the two differ in alpha, each colour must count for as much as it shows. */
static void weigh_by_alpha(guint8 *restrict out, const guint8 *from, const guint8 *to, gsize size,
                           guint share, guint alpha_at) {
  for (gsize i = 0; i < size; i += 4) {
    if (from[i + alpha_at] == to[i + alpha_at])
      continue;
    guint a = from[i + alpha_at] * (WHOLE - share), b = to[i + alpha_at] * share;
    for (guint c = 0; c < 4 && a + b > 0; c++)
      if (c != alpha_at)
        out[i + c] = (from[i + c] * a + to[i + c] * b + (a + b) / 2) / (a + b);
  }
}

GstMemory *picture_blend(GstMemory *from, GstMemory *to, gdouble amount,
                         const PictureLayout *layout, GError **error) {
  const GstVideoInfo *video = &layout->video;
  guint8 *pixels = frame_alloc(video);
  if (!pixels) {
    fail_out_of_memory(error);
    g_prefix_error(error, "Cannot blend two pictures: ");
    return NULL;
  }
  GstMapInfo a, b;
  gst_memory_map(from, &a, GST_MAP_READ);
  gst_memory_map(to, &b, GST_MAP_READ);
  guint share = lround(amount * WHOLE);
  mix_bytes(pixels, a.data, b.data, video->size, share);
  if (GST_VIDEO_INFO_HAS_ALPHA(video))
    weigh_by_alpha(pixels, a.data, b.data, video->size, share,
                   GST_VIDEO_INFO_COMP_POFFSET(video, GST_VIDEO_COMP_A));
  gst_memory_unmap(from, &a);
  gst_memory_unmap(to, &b);
  return frame_seal(pixels, video);
}
