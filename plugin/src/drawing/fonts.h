/* The fonts of one element, and what they lack. For one thread at a time. */
#pragma once

#include "pango_library.h"

typedef struct Fonts Fonts;

/* The system's fonts, with the one in `file` before them all unless that is NULL. */
Fonts *fonts_new(const gchar *file, GError **error);
void fonts_free(Fonts *fonts);

/* A new layout in the font of a description such as "Serif Bold 18". Gives its `size`, and a
 * `warning` the first time that a family is asked for which is not installed. */
PangoLayout *fonts_layout(Fonts *fonts, const gchar *description, gint *size, gchar **warning);

/* A warning of the layout's letters that no font has, or NULL. Each letter is named only once. The
 * layout is of no use afterwards. */
gchar *fonts_missing_letters(Fonts *fonts, PangoLayout *layout);
