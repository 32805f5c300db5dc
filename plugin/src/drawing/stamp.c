#include "stamp.h"

#include <math.h>

/* One sample: its value times its alpha, on a scale of 255 * 255, and that alpha. */
typedef struct {
  guint16 weighted;
  guint8 alpha;
} Ink;

/* One colour component, at that component's resolution. */
typedef struct {
  GstVideoRectangle area;
  Ink *inks;
} Layer;

struct Stamp {
  guint number;
  Layer layers[3];
  GstVideoOverlayRectangle *stock; /* In their place, for the formats that are left to GStreamer. */
};

/* A component as weights of red, green and blue, and an offset. */
typedef struct {
  gdouble red, green, blue, offset;
} Recipe;

static Recipe recipe_for(const GstVideoInfo *video, gint component) {
  if (GST_VIDEO_INFO_IS_RGB(video))
    return (Recipe){component == 0, component == 1, component == 2, 0};
  gdouble kr = 0.299, kb = 0.114;
  gst_video_color_matrix_get_Kr_Kb(video->colorimetry.matrix, &kr, &kb);
  gdouble kg = 1 - kr - kb;
  gboolean full = video->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  gdouble luma = full ? 1 : 219 / 255.0, chroma = full ? 0.5 : 112 / 255.0;
  if (component == 0)
    return (Recipe){luma * kr, luma * kg, luma * kb, full ? 0 : 16};
  if (component == 1)
    return (Recipe){-chroma * kr / (1 - kb), -chroma * kg / (1 - kb), chroma, 128};
  return (Recipe){chroma, -chroma * kg / (1 - kr), -chroma * kb / (1 - kr), 128};
}

/* Averages the pixels of `block`, which is in frame coordinates. Those off the picture are clear.
 */
static Ink ink_for(const guint8 *rgba, GstVideoRectangle place, GstVideoRectangle block,
                   Recipe recipe, gdouble opacity) {
  gdouble value = 0, alpha = 0;
  for (gint y = MAX(block.y, place.y); y < MIN(block.y + block.h, place.y + place.h); y++) {
    for (gint x = MAX(block.x, place.x); x < MIN(block.x + block.w, place.x + place.w); x++) {
      const guint8 *p = rgba + ((gsize)(y - place.y) * place.w + (x - place.x)) * 4;
      if (p[3] == 0)
        continue;
      alpha += p[3];
      value +=
          p[3] * (recipe.red * p[0] + recipe.green * p[1] + recipe.blue * p[2] + recipe.offset);
    }
  }
  if (alpha == 0)
    return (Ink){0, 0};
  guint8 rounded = lround(alpha * opacity / (block.w * block.h));
  return (Ink){rounded ? lround(CLAMP(value / alpha, 0, 255) * rounded) : 0, rounded};
}

static gboolean is_own_format(const GstVideoInfo *video) {
  g_auto(GStrv) names = g_strsplit_set(STAMP_FORMATS, ", ", -1);
  return g_strv_contains((const gchar *const *)names, GST_VIDEO_INFO_NAME(video));
}

static GstVideoOverlayRectangle *stock_rectangle(const guint8 *rgba, GstVideoRectangle place,
                                                 gdouble opacity) {
  gsize count = (gsize)place.w * place.h;
  guint32 *argb = g_new(guint32, count);
  for (gsize i = 0; i < count; i++, rgba += 4)
    argb[i] = (guint32)lround(rgba[3] * opacity) << 24 | rgba[0] << 16 | rgba[1] << 8 | rgba[2];
  g_autoptr(GstBuffer) pixels = gst_buffer_new_wrapped(argb, count * 4);
  gst_buffer_add_video_meta(pixels, GST_VIDEO_FRAME_FLAG_NONE,
                            GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, place.w, place.h);
  return gst_video_overlay_rectangle_new_raw(pixels, place.x, place.y, place.w, place.h,
                                             GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE);
}

Stamp *stamp_new(const guint8 *rgba, GstVideoRectangle place, gdouble opacity,
                 const GstVideoInfo *video) {
  static gint made;
  Stamp *stamp = g_new0(Stamp, 1);
  stamp->number = g_atomic_int_add(&made, 1);
  if (!is_own_format(video)) {
    stamp->stock = stock_rectangle(rgba, place, opacity);
    return stamp;
  }
  gint left = MAX(place.x, 0), right = MIN(place.x + place.w, video->width);
  gint top = MAX(place.y, 0), bottom = MIN(place.y + place.h, video->height);
  for (gint c = 0; c < 3 && left < right && top < bottom; c++) {
    gint across = 1 << video->finfo->w_sub[c], down = 1 << video->finfo->h_sub[c];
    GstVideoRectangle area = {left / across, top / down, 0, 0};
    area.w = (right - 1) / across + 1 - area.x;
    area.h = (bottom - 1) / down + 1 - area.y;
    Ink *ink = g_new(Ink, (gsize)area.w * area.h);
    stamp->layers[c] = (Layer){area, ink};
    Recipe recipe = recipe_for(video, c);
    for (gint y = area.y * down; y < bottom; y += down) {
      for (gint x = area.x * across; x < right; x += across) {
        GstVideoRectangle block = {x, y, MIN(across, video->width - x),
                                   MIN(down, video->height - y)};
        *ink++ = ink_for(rgba, place, block, recipe, opacity);
      }
    }
  }
  return stamp;
}

static guint8 *sample_at(GstVideoFrame *frame, gint component, gint x, gint y) {
  return GST_VIDEO_FRAME_COMP_DATA(frame, component) +
         (gssize)y * GST_VIDEO_FRAME_COMP_STRIDE(frame, component) +
         x * GST_VIDEO_FRAME_COMP_PSTRIDE(frame, component);
}

static inline Ink faded(Ink ink, guint opacity) {
  if (opacity == STAMP_OPAQUE || ink.alpha == 0)
    return ink;
  guint alpha = (ink.alpha * opacity + STAMP_OPAQUE / 2) / STAMP_OPAQUE;
  return (Ink){ink.weighted * alpha / ink.alpha, alpha};
}

static void draw_on_opaque(const Layer *layer, GstVideoFrame *frame, gint component,
                           guint opacity) {
  const Ink *ink = layer->inks;
  gint step = GST_VIDEO_FRAME_COMP_PSTRIDE(frame, component);
  for (gint y = 0; y < layer->area.h; y++) {
    guint8 *sample = sample_at(frame, component, layer->area.x, layer->area.y + y);
    for (gint x = 0; x < layer->area.w; x++, ink++, sample += step) {
      Ink over = faded(*ink, opacity);
      *sample = (over.weighted + *sample * (255 - over.alpha) + 127) / 255;
    }
  }
}

/* The formats with alpha are not subsampled, so the three layers have the same area and alpha. */
static void draw_on_translucent(const Stamp *stamp, GstVideoFrame *frame, guint opacity) {
  GstVideoRectangle area = stamp->layers[0].area;
  gsize index = 0;
  for (gint y = area.y; y < area.y + area.h; y++) {
    for (gint x = area.x; x < area.x + area.w; x++, index++) {
      guint over = faded(stamp->layers[0].inks[index], opacity).alpha;
      if (over == 0)
        continue;
      guint8 *alpha = sample_at(frame, GST_VIDEO_COMP_A, x, y);
      guint under = *alpha * (255 - over), total = over * 255 + under;
      for (gint c = 0; c < 3; c++) {
        guint8 *sample = sample_at(frame, c, x, y);
        Ink ink = faded(stamp->layers[c].inks[index], opacity);
        *sample = (ink.weighted * 255 + *sample * under + total / 2) / total;
      }
      *alpha = (total + 127) / 255;
    }
  }
}

static void draw_by_stock(const Stamp *stamp, GstVideoFrame *frame, guint opacity) {
  GstVideoOverlayRectangle *rectangle = gst_video_overlay_rectangle_copy(stamp->stock);
  gst_video_overlay_rectangle_set_global_alpha(rectangle, (gfloat)opacity / STAMP_OPAQUE);
  GstVideoOverlayComposition *composition = gst_video_overlay_composition_new(rectangle);
  gst_video_overlay_composition_blend(composition, frame);
  gst_video_overlay_composition_unref(composition);
  gst_video_overlay_rectangle_unref(rectangle);
}

void stamp_draw(const Stamp *stamp, GstVideoFrame *frame, guint opacity) {
  if (stamp->stock)
    draw_by_stock(stamp, frame, opacity);
  else if (GST_VIDEO_INFO_HAS_ALPHA(&frame->info))
    draw_on_translucent(stamp, frame, opacity);
  else
    for (gint c = 0; c < 3; c++)
      draw_on_opaque(&stamp->layers[c], frame, c, opacity);
}

guint stamp_number(const Stamp *stamp) {
  return stamp->number;
}

void stamp_free(Stamp *stamp) {
  for (gint c = 0; c < 3; c++)
    g_free(stamp->layers[c].inks);
  g_clear_pointer(&stamp->stock, gst_video_overlay_rectangle_unref);
  g_free(stamp);
}
