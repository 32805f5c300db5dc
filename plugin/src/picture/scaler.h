/* Resamples RGBA rows as they are decoded, so the full-size image is never held. */
#pragma once

#include <glib.h>

/* One direction of the work: the part from `start` for `length`, of `source_size` pixels, becomes
 * `target_size` pixels. */
typedef struct {
  gint source_size;
  gdouble start, length;
  gint target_size;
} ScalerAxis;

typedef struct {
  gboolean has_alpha;
  gboolean rows_last; /* each row stays as it is until the scaler is freed, and needs no copy */
} ScalerInput;

typedef void (*ScalerOutput)(gpointer user_data, gint y, const guint8 *rgba);

typedef struct Scaler Scaler;

/* NULL when memory runs out. */
Scaler *scaler_new(const ScalerAxis *x, const ScalerAxis *y, ScalerInput input, ScalerOutput output,
                   gpointer user_data);

/* Takes the next source row, and outputs every target row that it completes, in order. */
void scaler_push(Scaler *scaler, const guint8 *rgba);

void scaler_free(Scaler *scaler);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scaler, scaler_free)
