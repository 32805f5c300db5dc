/* The scaler against its definition, worked out a pixel at a time in doubles. */
#include "picture/scaler.h"

#include <math.h>
#include <string.h>

typedef struct {
  ScalerAxis x, y;
  gboolean has_alpha;
  guint8 *source;
  gint rows_seen;
} Job;

static gdouble weight(const ScalerAxis *axis, gint target, gint source) {
  gdouble step = axis->length / axis->target_size;
  gdouble d = fabs(source + 0.5 - axis->start - (target + 0.5) * step) / MAX(step, 1);
  return d < 1   ? 1.5 * d * d * d - 2.5 * d * d + 1
         : d < 2 ? -0.5 * d * d * d + 2.5 * d * d - 4 * d + 2
                 : 0;
}

static void check_row(gpointer data, gint y, const guint8 *rgba) {
  Job *job = data;
  g_assert_cmpint(y, ==, job->rows_seen++);
  for (gint x = 0; x < job->x.target_size; x++) {
    gdouble sum[4] = {0}, total = 0;
    for (gint v = 0; v < job->y.source_size; v++) {
      gdouble down = weight(&job->y, y, v);
      for (gint u = 0; down != 0 && u < job->x.source_size; u++) {
        const guint8 *pixel = job->source + (v * job->x.source_size + u) * 4;
        gdouble share = down * weight(&job->x, x, u);
        total += share;
        for (gint c = 0; c < 4; c++)
          sum[c] += share * pixel[3] * (c < 3 ? pixel[c] : 1);
      }
    }
    for (gint c = 0; c < 4; c++)
      g_assert_cmpfloat(fabs(rgba[x * 4 + c] - CLAMP(sum[c] / (c < 3 ? sum[3] : total), 0, 255)), <,
                        0.65);
  }
}

static ScalerAxis any_axis(GRand *rand, gint most_source, gint most_target) {
  gint size = g_rand_int_range(rand, 1, most_source);
  gdouble length = size * (g_rand_boolean(rand) ? 1 : g_rand_double_range(rand, 0.3, 1));
  return (ScalerAxis){size, g_rand_double(rand) * (size - length), length,
                      g_rand_int_range(rand, 1, most_target)};
}

static void test_any_size(void) {
  g_autoptr(GRand) rand = g_rand_new_with_seed(1);
  for (gint round = 0; round < 300; round++) {
    /* Wide ones take several pieces of a row, and tall ones several batches of rows. */
    gboolean is_wide = round % 10 == 0;
    Job job = {.x = is_wide ? any_axis(rand, 600, 400) : any_axis(rand, 24, 12),
               .y = is_wide ? any_axis(rand, 6, 4) : any_axis(rand, 200, 24),
               .has_alpha = g_rand_boolean(rand)};
    gsize stride = job.x.source_size * 4, size = stride * job.y.source_size;
    g_autofree guint8 *source = job.source = g_malloc(size);
    for (gsize i = 0; i < size; i++)
      source[i] = g_rand_int_range(rand, i % 4 < 3 ? 0 : job.has_alpha ? 128 : 255, 256);
    ScalerInput input = {job.has_alpha, g_rand_boolean(rand)};
    g_autoptr(Scaler) scaler = scaler_new(&job.x, &job.y, input, check_row, &job);
    g_autofree guint8 *reused = g_malloc(stride);
    for (gsize at = 0; at < size; at += stride)
      scaler_push(scaler, input.rows_last ? source + at : memcpy(reused, source + at, stride));
    g_assert_cmpint(job.rows_seen, ==, job.y.target_size);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/scaler/any-size", test_any_size);
  return g_test_run();
}
