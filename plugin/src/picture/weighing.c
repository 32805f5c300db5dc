#include "weighing.h"
#include "vectors.h"

#include <math.h>
#include <string.h>

/* Rows are worked on in pieces of this many pixels, which stay in the nearest cache. */
#define PIECE 256

/* Opaque rows are summed in 16 bits, which takes half the vectors that floats do. A byte less 128
 * and shifted by BYTE_BITS, times a weight, leaves SUM_BITS below the point in the upper half of
 * the product. */
#define BYTE_BITS 8
#define WEIGHT_BITS 14
#define SUM_BITS (BYTE_BITS + WEIGHT_BITS - 16)

/* Taking several rows in one pass spares loads and stores of the sum. */
INLINED void add_rows(gint16 *restrict sum, const guint8 *const *rows, const gint16 *weights,
                      gint count, gsize left, gsize width) {
  for (gsize i = 0; i < width * 4; i++) {
    gint16 value = sum[i];
    for (gint k = 0; k < count; k++) {
      gint16 centred = (rows[k][left * 4 + i] << BYTE_BITS) - (128 << BYTE_BITS);
      value += (gint16)(centred * weights[k] >> 16);
    }
    sum[i] = value;
  }
}

/* Each product is rounded down, by half a step on average, which the sum starts by making up. */
WIDEST_VECTORS static void set_piece(gfloat *restrict sum, const Rows *rows, const gint16 *weights,
                                     gsize left, gsize width) {
  gint16 fixed[PIECE * 4];
  gint k = 0;
  for (gsize i = 0; i < width * 4; i++)
    fixed[i] = rows->count / 2;
  for (; k + 4 <= rows->count; k += 4)
    add_rows(fixed, rows->pixels + k, weights + k, 4, left, width);
  for (; k + 2 <= rows->count; k += 2)
    add_rows(fixed, rows->pixels + k, weights + k, 2, left, width);
  if (k < rows->count)
    add_rows(fixed, rows->pixels + k, weights + k, 1, left, width);
  for (gsize i = 0; i < width * 4; i++)
    sum[i] = fixed[i] * (1.0f / (1 << SUM_BITS)) + 128;
}

static void set_opaque(gfloat *sum, const Rows *rows) {
  gint16 weights[MOST_ROWS];
  for (gint k = 0; k < rows->count; k++)
    weights[k] = lroundf(rows->weights[k] * (1 << WEIGHT_BITS));
  for (gsize left = 0; left < (gsize)rows->width; left += PIECE)
    set_piece(sum + left * 4, rows, weights, left, MIN(PIECE, rows->width - left));
}

WIDEST_VECTORS static void add_piece(gfloat *restrict sum, const guint8 *restrict row,
                                     gfloat weight, gsize width, gboolean has_alpha) {
  for (gsize i = 0; !has_alpha && i < width * 4; i++)
    sum[i] += row[i] * weight;
  for (gsize x = 0; has_alpha && x < width; x++) {
    guint32 pixel = ((const Rgba *)row)[x];
    gfloat alpha = channel(pixel, 3) * weight;
    for (gint c = 0; c < 3; c++)
      sum[4 * x + c] += channel(pixel, c) * (alpha * (1.0f / 255));
    sum[4 * x + 3] += alpha;
  }
}

void weigh_down(gfloat *sum, const Rows *rows) {
  if (rows->is_first && rows->is_last && !rows->has_alpha) {
    set_opaque(sum, rows);
    return;
  }
  for (gsize left = 0; left < (gsize)rows->width; left += PIECE) {
    gsize width = MIN(PIECE, rows->width - left);
    if (rows->is_first)
      memset(sum + left * 4, 0, width * 4 * sizeof(gfloat));
    for (gint k = 0; k < rows->count; k++)
      add_piece(sum + left * 4, rows->pixels[k] + left * 4, rows->weights[k], width,
                rows->has_alpha);
  }
}

/* A GNU C vector, which any target can compile. Left to itself, GCC vectorizes across the taps
 * instead of the channels, and spends its time shuffling. */
typedef gfloat Pixel __attribute__((vector_size(4 * sizeof(gfloat)), aligned(4), may_alias));

INLINED void filter_piece(Pixel *restrict target, const Pixel *row, const Filter *filter, gint taps,
                          gsize left, gsize width) {
  const gfloat *weights = filter->weights + left * taps;
  const gint *first = filter->first + left;
  for (gsize x = 0; x < width; x++, weights += taps) {
    const Pixel *pixels = row + first[x];
    Pixel sum = pixels[0] * weights[0];
    for (gint k = 1; k < taps; k++)
      sum += pixels[k] * weights[k];
    target[x] = sum;
  }
}

INLINED void store_piece(guint8 *restrict rgba, gfloat *restrict values, gsize length,
                         gboolean has_alpha) {
  for (gsize i = 0; has_alpha && i < length; i += 4) {
    gfloat gain = values[i + 3] >= 0.5f ? 255 / values[i + 3] : 0;
    for (int c = 0; c < 3; c++)
      values[i + c] *= gain;
  }
  for (gsize i = 0; i < length; i++) {
    gint value = (gint)(values[i] + 0.5f);
    rgba[i] = CLAMP(value, 0, 255);
  }
}

/* The usual numbers of taps get a loop each, which is unrolled. */
#define WITH_TAPS(taps)                                                                            \
  case taps:                                                                                       \
    filter_piece(piece, (const Pixel *)sum, filter, taps, left, width);                            \
    break

WIDEST_VECTORS static void finish_piece(guint8 *rgba, const gfloat *sum, const Filter *filter,
                                        gboolean has_alpha, gsize left, gsize width) {
  Pixel piece[PIECE];
  switch (filter->taps) {
    WITH_TAPS(4);
    WITH_TAPS(5);
    WITH_TAPS(6);
    WITH_TAPS(7);
    WITH_TAPS(8);
    WITH_TAPS(9);
  default:
    filter_piece(piece, (const Pixel *)sum, filter, filter->taps, left, width);
  }
  store_piece(rgba + left * 4, (gfloat *)piece, width * 4, has_alpha);
}

void weigh_across(guint8 *rgba, gint width, const gfloat *sum, const Filter *filter,
                  gboolean has_alpha) {
  for (gsize left = 0; left < (gsize)width; left += PIECE)
    finish_piece(rgba, sum, filter, has_alpha, left, MIN(PIECE, width - left));
}
