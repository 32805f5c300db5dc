/* Turns a scaled picture's rows, in the order and direction they are stored, into an upright frame
 * with its background. */
#pragma once

#include "picture.h"

/* Where the picture goes in the frame, and how its stored rows map there. */
typedef struct {
  GstVideoRectangle area;
  gboolean transposed;     /* stored rows are the frame's columns */
  gboolean flip_x, flip_y; /* the frame's axes, after any transposing */
  gboolean has_alpha;
} Placement;

typedef struct Canvas Canvas;

/* NULL when memory runs out. */
Canvas *canvas_new(const PictureLayout *layout, const Placement *placement);

/* Takes each stored row once, in order. */
void canvas_put_row(Canvas *canvas, gint stored_y, const guint8 *rgba);

GstMemory *canvas_finish(Canvas *canvas);

void canvas_free(Canvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Canvas, canvas_free)
