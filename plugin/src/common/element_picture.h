#pragma once

#include "element.h"
#include "picture/picture.h"

/* picture_render(), with a warning from `element` where the colours are not the true ones. */
static inline GstMemory *element_render_picture(gpointer element, const Picture *picture,
                                                const PictureLayout *layout, const gint *cancelled,
                                                GError **error) {
  GstMemory *pixels = picture_render(picture, layout, cancelled, error);
  g_autoptr(GError) warning = pixels ? picture_warning(picture, layout) : NULL;
  if (warning)
    element_post(element, GST_MESSAGE_WARNING, warning);
  return pixels;
}
