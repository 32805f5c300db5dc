/* A separable Catmull-Rom filter, widened when shrinking so that it antialiases. Colour is weighted
 * by alpha, so what lies under transparent pixels never shows. */
#include "scaler.h"
#include "weighing.h"

#include <math.h>
#include <string.h>

#define KERNEL_RADIUS 2

/* The most source rows that are kept. A target row that takes more is summed a batch at a time. */
#define KEPT_ROWS MOST_ROWS

/* When shrinking, a source row is a tap of at most this many target rows, edges included. */
#define OPEN_SUMS (4 * KERNEL_RADIUS)

struct Scaler {
  ScalerAxis x, y;
  ScalerInput input;
  ScalerOutput output;
  gpointer user_data;
  Filter across, down;
  gint source_y, target_y;
  gint left, width;              /* the source columns that count */
  const guint8 *kept[KEPT_ROWS]; /* the last source rows, from `left` */
  guint8 *copies;
  gfloat *sums;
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
  gint taps = filter->taps = MIN((gint)ceil(2 * radius), axis->source_size);
  filter->first = g_try_new(gint, axis->target_size);
  filter->weights = g_try_malloc_n(axis->target_size, taps * sizeof(gfloat));
  if (!filter->first || !filter->weights)
    return FALSE;

  for (gint i = 0; i < axis->target_size; i++) {
    gdouble centre = axis->start + (i + 0.5) * step - 0.5, sum = 0;
    gint first = CLAMP((gint)floor(centre - radius) + 1, 0, axis->source_size - taps);
    gfloat *weights = filter->weights + (gsize)i * taps;
    for (gint k = 0; k < taps; k++)
      sum += weights[k] = catmull_rom((first + k - centre) / spread);
    for (gint k = 0; k < taps; k++)
      weights[k] /= sum;
    filter->first[i] = first;
  }
  return TRUE;
}

static void filter_clear(Filter *filter) {
  g_free(filter->first);
  g_free(filter->weights);
}

static gboolean is_whole_pixel_crop(const ScalerAxis *axis) {
  return axis->length == axis->target_size && axis->start == floor(axis->start);
}

static gboolean only_crops(const Scaler *scaler) {
  return is_whole_pixel_crop(&scaler->x) && is_whole_pixel_crop(&scaler->y);
}

static gboolean sums_in_batches(const Scaler *scaler) {
  return scaler->down.taps > KEPT_ROWS;
}

/* Leaves out the columns that no target pixel takes. */
static void narrow_columns(Scaler *scaler) {
  gint *first = scaler->across.first, count = scaler->x.target_size;
  scaler->left = first[0];
  scaler->width = first[count - 1] + scaler->across.taps - scaler->left;
  for (gint i = 0; i < count; i++)
    first[i] -= scaler->left;
}

Scaler *scaler_new(const ScalerAxis *x, const ScalerAxis *y, ScalerInput input, ScalerOutput output,
                   gpointer user_data) {
  g_autoptr(Scaler) scaler = g_new(Scaler, 1);
  *scaler = (Scaler){.x = *x, .y = *y, .input = input, .output = output, .user_data = user_data};
  if (only_crops(scaler))
    return g_steal_pointer(&scaler);
  if (!filter_init(&scaler->across, x) || !filter_init(&scaler->down, y))
    return NULL;
  narrow_columns(scaler);
  gsize values = (gsize)scaler->width * 4;
  scaler->copies = input.rows_last ? NULL : g_try_malloc_n(KEPT_ROWS, values);
  scaler->sums = g_try_new(gfloat, (sums_in_batches(scaler) ? OPEN_SUMS : 1) * values);
  scaler->finished = g_try_malloc_n(x->target_size, 4);
  gboolean ok = (scaler->copies || input.rows_last) && scaler->sums && scaler->finished;
  return ok ? g_steal_pointer(&scaler) : NULL;
}

void scaler_free(Scaler *scaler) {
  filter_clear(&scaler->across);
  filter_clear(&scaler->down);
  g_free(scaler->copies);
  g_free(scaler->sums);
  g_free(scaler->finished);
  g_free(scaler);
}

static void keep_row(Scaler *scaler, const guint8 *rgba) {
  gsize slot = scaler->source_y % KEPT_ROWS, size = (gsize)scaler->width * 4;
  rgba += (gsize)scaler->left * 4;
  scaler->kept[slot] = scaler->copies ? memcpy(scaler->copies + slot * size, rgba, size) : rgba;
}

/* Adds to a target row's source-wide sum the kept rows that it still lacks, and gives that sum. */
static const gfloat *sum_down(Scaler *scaler, gint target_y) {
  const Filter *down = &scaler->down;
  gint first = down->first[target_y], from = first;
  gfloat *sum = scaler->sums;
  if (sums_in_batches(scaler)) {
    from = MAX(first, scaler->source_y - scaler->source_y % KEPT_ROWS);
    sum += (gsize)(target_y % OPEN_SUMS) * scaler->width * 4;
  }
  Rows rows = {.count = scaler->source_y + 1 - from,
               .weights = down->weights + (gsize)target_y * down->taps + from - first,
               .width = scaler->width,
               .has_alpha = scaler->input.has_alpha,
               .is_first = from == first,
               .is_last = scaler->source_y + 1 == first + down->taps};
  const guint8 *pixels[KEPT_ROWS];
  for (gint k = 0; k < rows.count; k++)
    pixels[k] = scaler->kept[(from + k) % KEPT_ROWS];
  rows.pixels = pixels;
  weigh_down(sum, &rows);
  return sum;
}

/* Whether there is such a target row, and `count` of its source rows have come. */
static gboolean has_rows(const Scaler *scaler, gint target_y, gint count) {
  return target_y < scaler->y.target_size &&
         scaler->down.first[target_y] + count - 1 <= scaler->source_y;
}

static void push_scaling(Scaler *scaler, const guint8 *rgba) {
  keep_row(scaler, rgba);
  for (; has_rows(scaler, scaler->target_y, scaler->down.taps); scaler->target_y++) {
    weigh_across(scaler->finished, scaler->x.target_size, sum_down(scaler, scaler->target_y),
                 &scaler->across, scaler->input.has_alpha);
    scaler->output(scaler->user_data, scaler->target_y, scaler->finished);
  }
  if (sums_in_batches(scaler) && (scaler->source_y + 1) % KEPT_ROWS == 0)
    for (gint y = scaler->target_y; has_rows(scaler, y, 1); y++)
      sum_down(scaler, y);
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
  else
    push_scaling(scaler, rgba);
  scaler->source_y++;
}
