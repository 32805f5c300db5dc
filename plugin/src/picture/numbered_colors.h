/* Colours that a file names by the numbers of ITU-T H.273, in place of an ICC profile. */
#pragma once

#include <glib.h>

/* Both are 0 where the file has none. */
typedef struct {
  guint primaries, transfer;
} NumberedColors;

/* Those of a PNG's cICP chunk, and those of the main image of a HEIC or AVIF file. */
NumberedColors numbered_colors_of_png(const guint8 *data, gsize size);
NumberedColors numbered_colors_of_heif(const guint8 *data, gsize size);

gboolean numbered_colors_are_hdr(NumberedColors colors);

/* An ICC profile of the same colours, or NULL unless they are a wide gamut in ordinary range. */
GBytes *numbered_colors_profile(NumberedColors colors);
