/* A zoom cuts each frame from a plate: the whole frame, rendered once, and larger. */
#include "canvas.h"
#include "failure.h"
#include "scaler.h"

#include <math.h>

/* The plate's pixels to one of the frame's, when it is nearest. At 1, fine detail would pulse as it
 * passes from one pixel to the next. */
#define OVERSAMPLING 1.25
#define LONGEST_PLATE_SIDE 8192.0

PictureLayout picture_plate_layout(const PictureLayout *frame, gdouble nearest) {
  const GstVideoInfo *video = &frame->video;
  gdouble factor =
      MIN(nearest * OVERSAMPLING, MAX(LONGEST_PLATE_SIDE / MAX(video->width, video->height), 1));
  PictureLayout plate = *frame;
  gst_video_info_set_format(
      &plate.video, GST_VIDEO_INFO_HAS_ALPHA(video) ? GST_VIDEO_FORMAT_RGBA : GST_VIDEO_FORMAT_RGBx,
      lround(video->width * factor), lround(video->height * factor));
  return plate;
}

static ScalerAxis middle_of(gint plate_size, gdouble scale, gint frame_size) {
  gdouble length = plate_size / scale;
  return (ScalerAxis){plate_size, (plate_size - length) / 2, length, frame_size};
}

static void on_scaled_row(gpointer canvas, gint y, const guint8 *rgba) {
  canvas_put_row(canvas, y, rgba);
}

GstMemory *picture_zoom(GstMemory *plate, const PictureLayout *plate_layout, gdouble scale,
                        const PictureLayout *frame, GError **error) {
  const GstVideoInfo *from = &plate_layout->video, *to = &frame->video;
  ScalerAxis x = middle_of(from->width, scale, to->width);
  ScalerAxis y = middle_of(from->height, scale, to->height);
  ScalerInput input = {.has_alpha = GST_VIDEO_INFO_HAS_ALPHA(from), .rows_last = TRUE};
  g_autoptr(Canvas) canvas = canvas_new(frame, &(Placement){.area = {0, 0, to->width, to->height}});
  g_autoptr(Scaler) scaler = canvas ? scaler_new(&x, &y, input, on_scaled_row, canvas) : NULL;
  GstMapInfo map;
  if (!scaler || !gst_memory_map(plate, &map, GST_MAP_READ)) {
    fail_out_of_memory(error);
    g_prefix_error(error, "Cannot zoom: ");
    return NULL;
  }
  for (gsize row = 0; row < (gsize)from->height; row++)
    scaler_push(scaler, map.data + row * from->stride[0]);
  gst_memory_unmap(plate, &map);
  return canvas_finish(canvas);
}
