/* Rows are converted in pairs as they arrive, so only a transposed picture is ever held as RGBA. */
#include "canvas.h"
#include "frame.h"

#include <string.h>

struct Canvas {
  GstVideoInfo video;
  Placement placement;
  gboolean blurs;
  guint8 background[4];
  guint8 *pixels;  /* the frame */
  guint8 *pair[2]; /* frame-wide RGBA rows, even and odd, with the side bars in place */
  guint8 *bar;     /* a frame-wide row of background */
  guint8 *columns; /* a transposed picture's stored rows */
};

Canvas *canvas_new(const PictureLayout *layout, const Placement *placement) {
  g_autoptr(Canvas) canvas = g_new(Canvas, 1);
  guint32 argb = layout->background;
  gsize width = layout->video.width;
  *canvas = (Canvas){.video = layout->video,
                     .placement = *placement,
                     .blurs = layout->fit == PICTURE_FIT_BLUR,
                     .background = {argb >> 16, argb >> 8, argb, argb >> 24},
                     .pixels = frame_alloc(&layout->video),
                     .bar = g_try_malloc_n(width, 3 * 4)};
  if (placement->transposed)
    canvas->columns = g_try_malloc_n(placement->area.w, (gsize)placement->area.h * 4);
  if (!canvas->pixels || !canvas->bar || (placement->transposed && !canvas->columns))
    return NULL;
  for (gsize i = 0; i < 3 * width; i++)
    memcpy(canvas->bar + i * 4, canvas->background, 4);
  canvas->pair[0] = canvas->bar + width * 4;
  canvas->pair[1] = canvas->bar + width * 8;
  return g_steal_pointer(&canvas);
}

void canvas_free(Canvas *canvas) {
  g_free(canvas->pixels);
  g_free(canvas->bar);
  g_free(canvas->columns);
  g_free(canvas);
}

static gboolean is_in_picture(const Canvas *canvas, gint y) {
  const GstVideoRectangle *area = &canvas->placement.area;
  return y >= area->y && y < area->y + area->h;
}

static void write_pair(Canvas *canvas, gint even_y) {
  const guint8 *rows[2];
  for (gint i = 0; i < 2; i++) {
    gint y = MIN(even_y + i, canvas->video.height - 1);
    rows[i] = is_in_picture(canvas, y) ? canvas->pair[y % 2] : canvas->bar;
  }
  frame_write_rows(canvas->pixels, &canvas->video, even_y, rows[0], rows[1]);
}

static void flatten(guint8 *restrict rgba, gsize width, const guint8 *restrict background) {
  for (gsize x = 0; x < width; x++, rgba += 4) {
    guint alpha = rgba[3];
    if (alpha == 255)
      continue;
    for (int c = 0; c < 3; c++)
      rgba[c] = (rgba[c] * alpha + background[c] * (255 - alpha) + 127) / 255;
  }
}

/* Takes the picture's `nth` row, before flipping, from pixels that lie `step` bytes apart. */
static void put_upright_row(Canvas *canvas, gint nth, const guint8 *source, gssize step) {
  const Placement *placement = &canvas->placement;
  const GstVideoRectangle *area = &placement->area;
  gint y = area->y + (placement->flip_y ? area->h - 1 - nth : nth);
  guint8 *row = canvas->pair[y % 2] + (gsize)area->x * 4;
  gssize width = area->w;
  if (placement->flip_x) {
    source += (width - 1) * step;
    step = -step;
  }
  if (step == 4)
    memcpy(row, source, width * 4);
  else
    for (gssize x = 0; x < width; x++)
      memcpy(row + x * 4, source + x * step, 4);
  if (placement->has_alpha && !GST_VIDEO_INFO_HAS_ALPHA(&canvas->video))
    flatten(row, width, canvas->background);

  gboolean completes_pair = y % 2 == (placement->flip_y ? 0 : 1);
  if (completes_pair || nth == area->h - 1)
    write_pair(canvas, y - y % 2);
}

void canvas_put_row(Canvas *canvas, gint stored_y, const guint8 *rgba) {
  gsize column_size = (gsize)canvas->placement.area.h * 4;
  if (canvas->placement.transposed)
    memcpy(canvas->columns + stored_y * column_size, rgba, column_size);
  else
    put_upright_row(canvas, stored_y, rgba, 4);
}

GstMemory *canvas_finish(Canvas *canvas) {
  gint height = canvas->placement.area.h;
  for (gint nth = 0; canvas->placement.transposed && nth < height; nth++)
    put_upright_row(canvas, nth, canvas->columns + (gsize)nth * 4, (gssize)height * 4);
  for (gint y = 0; y < canvas->video.height; y += 2)
    if (!is_in_picture(canvas, y) && !is_in_picture(canvas, y + 1))
      write_pair(canvas, y);
  if (canvas->blurs)
    picture_blur_bars(canvas->pixels, &canvas->video, canvas->placement.area);
  return frame_seal(g_steal_pointer(&canvas->pixels), &canvas->video);
}
