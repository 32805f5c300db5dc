/* The scaler's two inner loops. Between them a row is four floats a pixel, weighted by alpha. */
#pragma once

#include <glib.h>

/* Target pixel i is the sum of `taps` source pixels from first[i], by weights[i * taps ...]. */
typedef struct {
  gint taps;
  gint *first;
  gfloat *weights;
} Filter;

/* Rows of RGBA, each with a weight. */
typedef struct {
  const guint8 *const *pixels;
  const gfloat *weights;
  gint count, width;
  gboolean has_alpha;
} Rows;

/* Sets `sum` to the weighted sum of the rows, or `adds` that to it. */
void weigh_down(gfloat *sum, gboolean adds, const Rows *rows);

/* Makes `width` pixels of RGBA from a sum. */
void weigh_across(guint8 *rgba, gint width, const gfloat *sum, const Filter *filter,
                  gboolean has_alpha);
