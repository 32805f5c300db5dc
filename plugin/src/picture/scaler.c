/* A separable Catmull-Rom filter, widened when shrinking so that it antialiases. Colour is weighted
 * by alpha, so what lies under transparent pixels never shows. The loops are in shapes that
 * compilers vectorize. */
#include "scaler.h"

#include <math.h>
#include <string.h>

#define KERNEL_RADIUS 2

/* At most this many rows are in play: source rows when enlarging, target rows when shrinking. */
#define RING_ROWS (2 * KERNEL_RADIUS + 2)

/* Target pixel i is the sum of `taps` source pixels from first[i], by weights[i * taps ...]. */
typedef struct {
  gint taps;
  gint *first, *count;
  gfloat *weights;
} Filter;

struct Scaler {
  ScalerAxis x, y;
  gboolean has_alpha;
  ScalerOutput output;
  gpointer user_data;
  Filter across, down;
  gint source_y, target_y;
  gsize row_length; /* floats in a source-wide row */
  gfloat *ring, *scratch, *narrow;
  guint8 *finished;
};

static gdouble catmull_rom(gdouble distance) {
  gdouble d = fabs(distance);
  if (d < 1)
    return (1.5 * d - 2.5) * d * d + 1;
  return d < 2 ? ((-0.5 * d + 2.5) * d - 4) * d + 2 : 0;
}

static gboolean filter_init(Filter *filter, const ScalerAxis *axis) {
  gdouble step = axis->length / axis->target_size;
  gdouble spread = MAX(step, 1), radius = KERNEL_RADIUS * spread;
  filter->taps = MIN((gint)ceil(2 * radius), axis->source_size);
  filter->first = g_try_new(gint, axis->target_size);
  filter->count = g_try_new(gint, axis->target_size);
  filter->weights = g_try_malloc_n(axis->target_size, filter->taps * sizeof(gfloat));
  if (!filter->first || !filter->count || !filter->weights)
    return FALSE;

  for (gint i = 0; i < axis->target_size; i++) {
    gdouble centre = axis->start + (i + 0.5) * step - 0.5, sum = 0;
    gint first = MAX((gint)floor(centre - radius) + 1, 0);
    gint end = MIN((gint)ceil(centre + radius), axis->source_size);
    gint count = MIN(end - first, filter->taps);
    gfloat *weights = filter->weights + (gsize)i * filter->taps;
    for (gint k = 0; k < count; k++)
      sum += weights[k] = catmull_rom((first + k - centre) / spread);
    for (gint k = 0; k < count; k++)
      weights[k] /= sum;
    filter->first[i] = first;
    filter->count[i] = count;
  }
  return TRUE;
}

static void filter_clear(Filter *filter) {
  g_free(filter->first);
  g_free(filter->count);
  g_free(filter->weights);
}

static gboolean is_whole_pixel_crop(const ScalerAxis *axis) {
  return axis->length == axis->target_size && axis->start == floor(axis->start);
}

static gboolean only_crops(const Scaler *scaler) {
  return is_whole_pixel_crop(&scaler->x) && is_whole_pixel_crop(&scaler->y);
}

Scaler *scaler_new(const ScalerAxis *x, const ScalerAxis *y, gboolean has_alpha,
                   ScalerOutput output, gpointer user_data) {
  g_autoptr(Scaler) scaler = g_new(Scaler, 1);
  *scaler = (Scaler){.x = *x,
                     .y = *y,
                     .has_alpha = has_alpha,
                     .output = output,
                     .user_data = user_data,
                     .row_length = (gsize)x->source_size * 4};
  if (only_crops(scaler))
    return g_steal_pointer(&scaler);
  scaler->ring = g_try_new0(gfloat, RING_ROWS * scaler->row_length);
  scaler->scratch = g_try_new(gfloat, scaler->row_length);
  scaler->narrow = g_try_malloc_n(x->target_size, 4 * sizeof(gfloat));
  scaler->finished = g_try_malloc_n(x->target_size, 4);
  gboolean ok = scaler->ring && scaler->scratch && scaler->narrow && scaler->finished &&
                filter_init(&scaler->across, x) && filter_init(&scaler->down, y);
  return ok ? g_steal_pointer(&scaler) : NULL;
}

void scaler_free(Scaler *scaler) {
  filter_clear(&scaler->across);
  filter_clear(&scaler->down);
  g_free(scaler->ring);
  g_free(scaler->scratch);
  g_free(scaler->narrow);
  g_free(scaler->finished);
  g_free(scaler);
}

static void load_row(const Scaler *scaler, gfloat *restrict row, const guint8 *restrict rgba) {
  gsize length = scaler->row_length;
  for (gsize i = 0; i < length; i++)
    row[i] = rgba[i];
  if (!scaler->has_alpha)
    return;
  for (gsize i = 0; i < length; i += 4) {
    gfloat opacity = row[i + 3] * (1.0f / 255);
    for (int c = 0; c < 3; c++)
      row[i + c] *= opacity;
  }
}

static void add_row(gfloat *restrict sum, const gfloat *restrict row, gfloat weight, gsize length) {
  for (gsize i = 0; i < length; i++)
    sum[i] += row[i] * weight;
}

/* A GNU C vector, which any target can compile. Left to itself, GCC vectorizes across the taps
 * instead of the channels, and spends its time shuffling. */
typedef gfloat Pixel __attribute__((vector_size(4 * sizeof(gfloat)), aligned(4), may_alias));

static void filter_across(const Filter *filter, Pixel *restrict target, gint width,
                          const Pixel *restrict row) {
  const gfloat *weights = filter->weights;
  for (gint x = 0; x < width; x++, weights += filter->taps) {
    const Pixel *pixels = row + filter->first[x];
    Pixel sum = {0};
    for (gint k = 0, count = filter->count[x]; k < count; k++)
      sum += pixels[k] * weights[k];
    target[x] = sum;
  }
}

static void store_row(guint8 *restrict rgba, gfloat *restrict row, gsize length,
                      gboolean has_alpha) {
  for (gsize i = 0; has_alpha && i < length; i += 4) {
    gfloat gain = row[i + 3] >= 0.5f ? 255 / row[i + 3] : 0;
    for (int c = 0; c < 3; c++)
      row[i + c] *= gain;
  }
  for (gsize i = 0; i < length; i++) {
    gint value = (gint)(row[i] + 0.5f);
    rgba[i] = CLAMP(value, 0, 255);
  }
}

/* Finishes the next target row from its source-wide sum, which is left zeroed for its next use. */
static void finish_row(Scaler *scaler, gfloat *sum) {
  gint width = scaler->x.target_size;
  filter_across(&scaler->across, (Pixel *)scaler->narrow, width, (Pixel *)sum);
  memset(sum, 0, scaler->row_length * sizeof(gfloat));
  store_row(scaler->finished, scaler->narrow, (gsize)width * 4, scaler->has_alpha);
  scaler->output(scaler->user_data, scaler->target_y++, scaler->finished);
}

static gfloat *ring_row(const Scaler *scaler, gint y) {
  return scaler->ring + (y % RING_ROWS) * scaler->row_length;
}

static gfloat weight_down(const Scaler *scaler, gint target_y, gint source_y) {
  const Filter *down = &scaler->down;
  return down->weights[(gsize)target_y * down->taps + source_y - down->first[target_y]];
}

static gboolean next_row_is_complete(const Scaler *scaler) {
  gint y = scaler->target_y;
  return y < scaler->y.target_size &&
         scaler->down.first[y] + scaler->down.count[y] - 1 <= scaler->source_y;
}

/* Adds the source row to each of the few target rows that it touches. */
static void push_shrinking(Scaler *scaler, const guint8 *rgba) {
  const Filter *down = &scaler->down;
  gint source_y = scaler->source_y;
  load_row(scaler, scaler->scratch, rgba);
  for (gint y = scaler->target_y; y < scaler->y.target_size && down->first[y] <= source_y; y++)
    add_row(ring_row(scaler, y), scaler->scratch, weight_down(scaler, y, source_y),
            scaler->row_length);
  while (next_row_is_complete(scaler))
    finish_row(scaler, ring_row(scaler, scaler->target_y));
}

/* Keeps the last few source rows, and sums each target row from them. */
static void push_enlarging(Scaler *scaler, const guint8 *rgba) {
  load_row(scaler, ring_row(scaler, scaler->source_y), rgba);
  memset(scaler->scratch, 0, scaler->row_length * sizeof(gfloat));
  while (next_row_is_complete(scaler)) {
    for (gint y = scaler->down.first[scaler->target_y]; y <= scaler->source_y; y++)
      add_row(scaler->scratch, ring_row(scaler, y), weight_down(scaler, scaler->target_y, y),
              scaler->row_length);
    finish_row(scaler, scaler->scratch);
  }
}

static void push_cropping(Scaler *scaler, const guint8 *rgba) {
  if (scaler->source_y >= scaler->y.start)
    scaler->output(scaler->user_data, scaler->target_y++, rgba + (gsize)scaler->x.start * 4);
}

void scaler_push(Scaler *scaler, const guint8 *rgba) {
  if (scaler->target_y == scaler->y.target_size)
    return;
  if (only_crops(scaler))
    push_cropping(scaler, rgba);
  else if (scaler->y.length > scaler->y.target_size)
    push_shrinking(scaler, rgba);
  else
    push_enlarging(scaler, rgba);
  scaler->source_y++;
}
