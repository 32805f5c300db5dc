/* GstVideoConverter's 8-bit matrix is off by up to five codes, so the arithmetic is done here. */
#include "frame.h"

#include <math.h>
#include <string.h>

#define FRACTION_BITS 16

guint8 *frame_alloc(const GstVideoInfo *video) {
  return g_try_malloc0(video->size);
}

GstMemory *frame_seal(guint8 *pixels, const GstVideoInfo *video) {
  return gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, pixels, video->size, 0, video->size,
                                pixels, g_free);
}

static guint8 *component_row(guint8 *pixels, const GstVideoInfo *video, gint component, gsize y) {
  return pixels + GST_VIDEO_INFO_COMP_OFFSET(video, component) +
         y * GST_VIDEO_INFO_COMP_STRIDE(video, component);
}

static void write_rgb_row(guint8 *pixels, const GstVideoInfo *video, gsize y,
                          const guint8 *restrict rgba) {
  gsize length = (gsize)video->width * 4;
  guint8 *restrict row = pixels + y * video->stride[0];
  const guint *at = video->finfo->poffset;
  const guint r = at[0], g = at[1], b = at[2], a = at[3];
  gboolean is_rgba = GST_VIDEO_INFO_FORMAT(video) == GST_VIDEO_FORMAT_RGBA;
  if (is_rgba)
    memcpy(row, rgba, length);
  for (gsize i = 0; !is_rgba && i < length; i += 4) {
    row[i + r] = rgba[i];
    row[i + g] = rgba[i + 1];
    row[i + b] = rgba[i + 2];
    row[i + a] = rgba[i + 3];
  }
  if (video->colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235)
    return;
  for (gsize i = 0; i < length; i++)
    if (i % 4 != a)
      row[i] = 16 + (row[i] * 219 + 127) / 255;
}

/* One row of the RGB to YUV matrix in fixed point. The offset includes rounding. */
typedef struct {
  gint32 r, g, b, offset;
} Weights;

static Weights fixed_point(gdouble r, gdouble g, gdouble b, gdouble gain, gint offset) {
  gdouble one = 1 << FRACTION_BITS;
  return (Weights){lround(r * gain * one), lround(g * gain * one), lround(b * gain * one),
                   lround((offset + 0.5) * one)};
}

static void find_matrix(const GstVideoColorimetry *colorimetry, Weights matrix[3]) {
  gdouble kr, kb;
  if (!gst_video_color_matrix_get_Kr_Kb(colorimetry->matrix, &kr, &kb))
    gst_video_color_matrix_get_Kr_Kb(GST_VIDEO_COLOR_MATRIX_BT601, &kr, &kb);
  gdouble kg = 1 - kr - kb;
  gboolean full = colorimetry->range == GST_VIDEO_COLOR_RANGE_0_255;
  gdouble luma_gain = full ? 1 : 219.0 / 255, chroma_gain = full ? 1 : 224.0 / 255;
  matrix[0] = fixed_point(kr, kg, kb, luma_gain, full ? 0 : 16);
  matrix[1] = fixed_point(-kr, -kg, 1 - kb, chroma_gain / (2 * (1 - kb)), 128);
  matrix[2] = fixed_point(1 - kr, -kg, -kb, chroma_gain / (2 * (1 - kr)), 128);
}

static void write_luma(guint8 *restrict luma, const guint8 *restrict rgba, gsize width, Weights w) {
  for (gsize x = 0; x < width; x++, rgba += 4)
    luma[x] = (w.r * rgba[0] + w.g * rgba[1] + w.b * rgba[2] + w.offset) >> FRACTION_BITS;
}

/* `sum` adds up eight samples of each colour. */
static inline guint8 chroma_of(const gint32 sum[3], Weights w) {
  gint32 value = (w.r * sum[0] + w.g * sum[1] + w.b * sum[2] + 8 * w.offset) >> (FRACTION_BITS + 3);
  return MIN(value, 255);
}

/* Chroma lies between its two columns, or on the left one when it is co-sited. */
static void write_chroma(guint8 *pixels, const GstVideoInfo *video, gint y, const guint8 *upper,
                         const guint8 *lower, Weights cb, Weights cr) {
  guint8 *u = component_row(pixels, video, 1, y / 2), *v = component_row(pixels, video, 2, y / 2);
  gsize step = GST_VIDEO_INFO_COMP_PSTRIDE(video, 1), width = video->width;
  gboolean cosited = (video->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0;
  for (gsize x = 0; x < width; x += 2, u += step, v += step) {
    gsize here = x * 4, right = x + 1 < width ? here + 4 : here;
    gsize other = !cosited ? right : x > 0 ? here - 4 : here;
    gint32 sum[3];
    for (int c = 0; c < 3; c++)
      sum[c] = 2 * (upper[here + c] + lower[here + c]) + upper[right + c] + lower[right + c] +
               upper[other + c] + lower[other + c];
    *u = chroma_of(sum, cb);
    *v = chroma_of(sum, cr);
  }
}

void frame_write_rows(guint8 *pixels, const GstVideoInfo *video, gint y, const guint8 *upper,
                      const guint8 *lower) {
  gboolean has_lower = y + 1 < video->height;
  if (GST_VIDEO_INFO_IS_RGB(video)) {
    write_rgb_row(pixels, video, y, upper);
    if (has_lower)
      write_rgb_row(pixels, video, y + 1, lower);
    return;
  }
  Weights matrix[3];
  find_matrix(&video->colorimetry, matrix);
  write_luma(component_row(pixels, video, 0, y), upper, video->width, matrix[0]);
  if (has_lower)
    write_luma(component_row(pixels, video, 0, y + 1), lower, video->width, matrix[0]);
  write_chroma(pixels, video, y, upper, lower, matrix[1], matrix[2]);
}
