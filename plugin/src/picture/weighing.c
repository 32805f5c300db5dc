#include "weighing.h"
#include "vectors.h"

#include <string.h>

/* Rows are worked on in pieces of this many pixels, which stay in the nearest cache. */
#define PIECE 256

/* Taking several rows in one pass spares loads and stores of the sum. */
INLINED void add_rows(gfloat *restrict sum, const Rows *rows, gint first, gint count, gsize left,
                      gsize width) {
  const guint8 *const *pixels = rows->pixels + first;
  const gfloat *weights = rows->weights + first;
  for (gsize i = 0; i < width * 4; i++) {
    gfloat value = sum[i];
    for (gint k = 0; k < count; k++)
      value += pixels[k][left * 4 + i] * weights[k];
    sum[i] = value;
  }
}

INLINED void add_row_by_alpha(gfloat *restrict sum, const Rgba *row, gfloat weight, gsize width) {
  for (gsize x = 0; x < width; x++) {
    gfloat alpha = channel(row[x], 3) * weight;
    for (gint c = 0; c < 3; c++)
      sum[4 * x + c] += channel(row[x], c) * (alpha * (1.0f / 255));
    sum[4 * x + 3] += alpha;
  }
}

WIDEST_VECTORS static void sum_piece(gfloat *restrict sum, const Rows *rows, gsize left,
                                     gsize width) {
  gint k = 0;
  for (; rows->has_alpha && k < rows->count; k++)
    add_row_by_alpha(sum, (const Rgba *)rows->pixels[k] + left, rows->weights[k], width);
  for (; k + 4 <= rows->count; k += 4)
    add_rows(sum, rows, k, 4, left, width);
  for (; k + 2 <= rows->count; k += 2)
    add_rows(sum, rows, k, 2, left, width);
  if (k < rows->count)
    add_rows(sum, rows, k, 1, left, width);
}

void weigh_down(gfloat *sum, gboolean adds, const Rows *rows) {
  for (gsize left = 0; left < (gsize)rows->width; left += PIECE) {
    gsize width = MIN(PIECE, rows->width - left);
    if (!adds)
      memset(sum + left * 4, 0, width * 4 * sizeof(gfloat));
    sum_piece(sum + left * 4, rows, left, width);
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
