/* Image files as video frames. Nothing in this folder knows of elements, and every function may be
 * called from any thread. */
#pragma once

#include <gst/video/video.h>

/* The formats that picture_render() writes, as caps. */
#define PICTURE_FORMATS "{ RGBA, BGRA, ARGB, ABGR, NV12, I420 }"

#define PICTURE_DEFAULT_MAX_PIXELS G_GUINT64_CONSTANT(500000000)

typedef enum {
  PICTURE_FIT_STRETCH,
  PICTURE_FIT_CONTAIN,
  PICTURE_FIT_COVER,
  PICTURE_FIT_BLUR
} PictureFit;

static inline gboolean picture_fit_has_bars(PictureFit fit) {
  return fit == PICTURE_FIT_CONTAIN || fit == PICTURE_FIT_BLUR;
}

/* What a picture looks like once it is upright. */
typedef struct {
  gint width, height;
  gboolean has_alpha;
} PictureShape;

/* How a picture is to fill a frame. */
typedef struct {
  GstVideoInfo video;
  PictureFit fit;
  guint32 background;       /* 0xAARRGGBB */
  gboolean ignores_profile; /* its colours are taken for sRGB */
} PictureLayout;

/* An image file held in memory, still compressed. Immutable and reference counted. */
typedef struct Picture Picture;

/* Errors are in GStreamer's resource and stream domains. Their messages name the file. */

/* Reads only as much of the file as shows that its header is sound and within the limit.
 * `shape` may be NULL. */
gboolean picture_check(const gchar *path, guint64 max_pixels, PictureShape *shape, GError **error);

Picture *picture_open(const gchar *path, guint64 max_pixels, GError **error);
Picture *picture_from_bytes(const gchar *name, GBytes *bytes, guint64 max_pixels, GError **error);
Picture *picture_ref(Picture *picture);
void picture_unref(Picture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Picture, picture_unref)

PictureShape picture_shape(const Picture *picture);

/* Decodes, turns upright, scales, and converts to sRGB and to the layout's format, into read-only
 * memory with the layout's strides. Gives up, with an error, soon after another thread sets
 * `*cancelled`, which may be NULL. */
GstMemory *picture_render(const Picture *picture, const PictureLayout *layout,
                          const gint *cancelled, GError **error);

/* Why that render's colours are not the picture's true ones, or NULL. */
GError *picture_warning(const Picture *picture, const PictureLayout *layout);

/* What to render a picture as, to show it in `frame` up to `nearest` times as large. */
PictureLayout picture_plate_layout(const PictureLayout *frame, gdouble nearest);

/* The middle of such a render, `scale` times as large, placed to a part of a pixel. */
GstMemory *picture_zoom(GstMemory *plate, const PictureLayout *plate_layout, gdouble scale,
                        const PictureLayout *frame, GError **error);

/* Fills what lies outside `area` with a blurred copy of it, as large as the frame. */
void picture_blur_bars(guint8 *pixels, const GstVideoInfo *video, GstVideoRectangle area);

/* A frame of one colour, 0xAARRGGBB. In a format without alpha it lies over the background. */
GstMemory *picture_fill(guint32 argb, const PictureLayout *layout, GError **error);

/* Whether the two give the same pixels. The frame rate makes no difference. */
gboolean picture_layout_equal(const PictureLayout *a, const PictureLayout *b);
