/* The scaler's two inner loops. Between them a row is four floats a pixel, weighted by alpha. */
#pragma once

#include <glib.h>

/* Target pixel i is the sum of `taps` source pixels from first[i], by weights[i * taps ...]. */
typedef struct {
  gint taps;
  gint *first;
  gfloat *weights;
} Filter;

#define MOST_ROWS 16

/* Up to MOST_ROWS rows of RGBA, each with a weight: all that a sum takes, or a batch of them. */
typedef struct {
  const guint8 *const *pixels;
  const gfloat *weights;
  gint count, width;
  gboolean has_alpha, is_first, is_last;
} Rows;

/* Adds the rows to `sum` by their weights. The first batch starts it from zero. */
void weigh_down(gfloat *sum, const Rows *rows);

/* Makes `width` pixels of RGBA from a sum. */
void weigh_across(guint8 *rgba, gint width, const gfloat *sum, const Filter *filter,
                  gboolean has_alpha);
