#include "canvas.h"
#include "failure.h"

GstMemory *picture_fill(guint32 argb, const PictureLayout *layout, GError **error) {
  gint width = layout->video.width, height = layout->video.height;
  Placement everywhere = {.area = {0, 0, width, height}, .has_alpha = argb >> 24 != 0xff};
  g_autoptr(Canvas) canvas = canvas_new(layout, &everywhere);
  g_autofree guint32 *row = g_try_new(guint32, width);
  if (!canvas || !row) {
    fail_out_of_memory(error);
    g_prefix_error(error, "Cannot fill a frame with a colour: ");
    return NULL;
  }
  for (gint x = 0; x < width; x++)
    row[x] = GUINT32_TO_BE(argb << 8 | argb >> 24);
  for (gint y = 0; y < height; y++)
    canvas_put_row(canvas, y, (guint8 *)row);
  return canvas_finish(canvas);
}
