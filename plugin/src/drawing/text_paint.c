#include "text_paint.h"

#include <math.h>

#define SHADOW 0x80000000
/* How far shaded-background reaches past the letters, in pixels. */
#define SHADE_REACH 6

static void use_color(cairo_t *cairo, guint32 argb) {
  pango.cairo_set_source_rgba(cairo, (argb >> 16 & 255) / 255.0, (argb >> 8 & 255) / 255.0,
                              (argb & 255) / 255.0, (argb >> 24) / 255.0);
}

static Area widened(Area area, gdouble by) {
  return (Area){area.x - by, area.y - by, area.width + 2 * by, area.height + 2 * by};
}

static void fill(cairo_t *cairo, Area area, guint32 argb) {
  use_color(cairo, argb);
  pango.cairo_rectangle(cairo, round(area.x), round(area.y), area.width, area.height);
  pango.cairo_fill(cairo);
}

/* The letters are cut out of their shadow and outline, which would show through a clear colour. */
static void paint_letters(cairo_t *cairo, PangoLayout *layout, const Fit *fit,
                          const TextStyle *style) {
  pango.cairo_push_group(cairo);
  use_color(cairo, style->color | 0xff000000);
  pango.pango_cairo_show_layout(cairo, layout);
  cairo_pattern_t *letters = pango.cairo_pop_group(cairo);

  pango.cairo_push_group(cairo);
  if (fit->shadow > 0) {
    pango.cairo_save(cairo);
    pango.cairo_translate(cairo, fit->shadow, style->vertical ? -fit->shadow : fit->shadow);
    use_color(cairo, SHADOW);
    pango.cairo_mask(cairo, letters);
    pango.cairo_restore(cairo);
  }
  if (fit->edge > 0) {
    use_color(cairo, style->outline_color);
    pango.cairo_set_line_width(cairo, fit->edge);
    pango.cairo_set_line_join(cairo, JOIN_ROUND);
    pango.pango_cairo_layout_path(cairo, layout);
    pango.cairo_stroke(cairo);
  }
  pango.cairo_set_source(cairo, letters);
  pango.cairo_set_operator(cairo, OPERATOR_DEST_OUT);
  pango.cairo_paint_with_alpha(cairo, 1);
  pango.cairo_set_operator(cairo, OPERATOR_ADD);
  pango.cairo_paint_with_alpha(cairo, (style->color >> 24) / 255.0);
  pango.cairo_pop_group_to_source(cairo);
  pango.cairo_paint_with_alpha(cairo, 1);
  pango.cairo_pattern_destroy(letters);
}

/* The part of the frame that may be drawn on. Hinting moves letters a little from their extents. */
static GstVideoRectangle covered(const Fit *fit, const TextStyle *style,
                                 const GstVideoInfo *video) {
  Area a = widened(fit->ink, SHADE_REACH + fit->scale), b = style->background >> 24 ? fit->box : a;
  gint left = CLAMP(floor(MIN(a.x, b.x)), 0, video->width);
  gint top = CLAMP(floor(MIN(a.y, b.y)), 0, video->height);
  gint right = CLAMP(ceil(MAX(a.x + a.width, b.x + b.width)), 0, video->width);
  gint bottom = CLAMP(ceil(MAX(a.y + a.height, b.y + b.height)), 0, video->height);
  return (GstVideoRectangle){left, top, right - left, bottom - top};
}

/* Cairo's pixels are words whose colours have been multiplied by their alpha. */
static void straighten(guint32 *pixels, gsize count) {
  for (gsize i = 0; i < count; i++) {
    guint32 pixel = pixels[i], alpha = pixel >> 24;
    guint8 *rgba = (guint8 *)&pixels[i];
    for (gint c = 0; c < 3 && alpha > 0; c++)
      rgba[c] = MIN(((pixel >> (16 - 8 * c) & 255) * 255 + alpha / 2) / alpha, 255);
    rgba[3] = alpha;
  }
}

Stamp *text_paint(PangoLayout *layout, const Fit *fit, const TextStyle *style,
                  const GstVideoInfo *video, GError **error) {
  GstVideoRectangle place = covered(fit, style, video);
  gsize count = (gsize)place.w * place.h;
  if (count == 0)
    return NULL;
  g_autofree guint32 *pixels = g_new0(guint32, count);
  cairo_surface_t *surface = pango.cairo_image_surface_create_for_data(
      (guchar *)pixels, SURFACE_ARGB32, place.w, place.h, place.w * 4);
  cairo_t *cairo = pango.cairo_create(surface);
  pango.cairo_translate(cairo, -place.x, -place.y);
  if (style->shaded)
    fill(cairo, widened(fit->ink, SHADE_REACH), MIN(2 * style->shading, 255) << 24);
  fill(cairo, fit->box, style->background);
  pango.cairo_translate(cairo, fit->x, fit->y);
  if (style->vertical)
    pango.cairo_rotate(cairo, G_PI_2);
  pango.cairo_scale(cairo, fit->scale, fit->scale * fit->stretch);
  paint_letters(cairo, layout, fit, style);
  gboolean failed = pango.cairo_status(cairo) != 0;
  pango.cairo_destroy(cairo);
  pango.cairo_surface_destroy(surface);
  if (failed) {
    g_set_error_literal(
        error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_FAILED,
        "The text cannot be drawn in this font at this size. Try another of either.");
    return NULL;
  }
  straighten(pixels, count);
  return stamp_new((const guint8 *)pixels, place, 1, video);
}
