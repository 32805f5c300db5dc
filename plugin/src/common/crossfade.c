#include "crossfade.h"

#include "picture/vectors.h"

#include <math.h>

#define WHOLE 256

WIDEST_VECTORS static void mix_bytes(guint8 *restrict out, const guint8 *from, const guint8 *to,
                                     gsize size, guint16 share) {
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

static void mix_frames(guint8 *pixels, const GstVideoInfo *info, const GstVideoFrame *from,
                       const GstVideoFrame *to, guint share) {
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(info); plane++) {
    PlaneSize size = frames_plane_size(info, plane);
    for (gsize y = 0; y < size.rows; y++) {
      guint8 *out = pixels + info->offset[plane] + y * info->stride[plane];
      const guint8 *a = frames_row(from, plane, y), *b = frames_row(to, plane, y);
      mix_bytes(out, a, b, size.bytes, share);
      if (GST_VIDEO_INFO_HAS_ALPHA(info))
        weigh_by_alpha(out, a, b, size.bytes, share,
                       GST_VIDEO_INFO_COMP_POFFSET(info, GST_VIDEO_COMP_A));
    }
  }
}

GstBuffer *crossfade_mix(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to, gdouble share,
                         gboolean still) {
  g_auto(MappedFrame) a = {0}, b = {0};
  if (!frames_map(&a, info, from) || !frames_map(&b, info, to))
    return NULL;
  gboolean has_padding = info->width % 8 || info->height % 2;
  guint8 *pixels = has_padding ? g_try_malloc0(info->size) : g_try_malloc(info->size);
  if (!pixels)
    return NULL;
  mix_frames(pixels, info, &a, &b, lround(CLAMP(share, 0, 1) * WHOLE));
  GstBuffer *frame = gst_buffer_new_wrapped(pixels, info->size);
  if (still)
    GST_BUFFER_FLAG_SET(frame, FRAME_FLAG_FADING);
  return frame;
}

GstBuffer *crossfade_frame(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to, guint64 index,
                           guint64 count, gboolean still) {
  return crossfade_mix(info, from, to, (index + 1.0) / (count + 1.0), still);
}
