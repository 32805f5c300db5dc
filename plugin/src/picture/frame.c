/* GstVideoConverter's 8-bit matrix is off by up to five codes, so the arithmetic is done here. */
#include "frame.h"
#include "vectors.h"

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
  gboolean is_rgba = r == 0; /* or RGBx */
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

WIDEST_VECTORS static void write_luma(guint8 *restrict luma, const guint8 *rgba, gsize width,
                                      Weights w) {
  const Rgba *row = (const Rgba *)rgba;
  for (gsize x = 0; x < width; x++)
    luma[x] = (w.r * channel(row[x], 0) + w.g * channel(row[x], 1) + w.b * channel(row[x], 2) +
               w.offset) >>
              FRACTION_BITS;
}

/* Two rows, and the weights of their chroma. */
typedef struct {
  const Rgba *upper, *lower;
  Weights cb, cr;
} ChromaSource;

/* One colour of eight samples: those of column `here` twice, and those of two more columns. */
INLINED gint sum_of(const ChromaSource *from, gint c, gsize here, gsize right, gsize other) {
  const Rgba *upper = from->upper, *lower = from->lower;
  return 2 * (channel(upper[here], c) + channel(lower[here], c)) + channel(upper[right], c) +
         channel(lower[right], c) + channel(upper[other], c) + channel(lower[other], c);
}

INLINED guint8 chroma_of(gint r, gint g, gint b, Weights w) {
  gint32 value = (w.r * r + w.g * g + w.b * b + 8 * w.offset) >> (FRACTION_BITS + 3);
  return MIN(value, 255);
}

INLINED void put_chroma(guint8 *u, guint8 *v, const ChromaSource *from, gsize here, gsize right,
                        gsize other) {
  gint r = sum_of(from, 0, here, right, other), g = sum_of(from, 1, here, right, other),
       b = sum_of(from, 2, here, right, other);
  *u = chroma_of(r, g, b, from->cb);
  *v = chroma_of(r, g, b, from->cr);
}

/* Chroma lies between its two columns, or on the left one when it is co-sited. The first and the
 * last sample may lack a neighbour. */
INLINED void put_chroma_row(guint8 *restrict u, guint8 *restrict v, gsize step, ChromaSource from,
                            gsize width, gboolean cosited) {
  gsize last = (width - 1) / 2;
  for (gsize i = 1; i < last; i++)
    put_chroma(u + i * step, v + i * step, &from, 2 * i, 2 * i + 1,
               cosited ? 2 * i - 1 : 2 * i + 1);
  for (gsize i = 0; i <= last; i += MAX(last, 1)) {
    gsize right = MIN(2 * i + 1, width - 1);
    put_chroma(u + i * step, v + i * step, &from, 2 * i, right,
               cosited ? MAX(2 * i, 1) - 1 : right);
  }
}

/* Each case is spelled out, so that its loop is compiled with constants. */
WIDEST_VECTORS static void write_chroma(guint8 *restrict u, guint8 *restrict v,
                                        const GstVideoInfo *video, ChromaSource from) {
  gboolean cosited = (video->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0;
  gboolean is_planar = GST_VIDEO_INFO_COMP_PSTRIDE(video, 1) == 1;
  if (is_planar && cosited)
    put_chroma_row(u, v, 1, from, video->width, TRUE);
  else if (is_planar)
    put_chroma_row(u, v, 1, from, video->width, FALSE);
  else if (cosited)
    put_chroma_row(u, u + 1, 2, from, video->width, TRUE);
  else
    put_chroma_row(u, u + 1, 2, from, video->width, FALSE);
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
  write_chroma(component_row(pixels, video, 1, y / 2), component_row(pixels, video, 2, y / 2),
               video,
               (ChromaSource){(const Rgba *)upper, (const Rgba *)lower, matrix[1], matrix[2]});
}
