#pragma once

#include <glib.h>

/* The orientation, 1 to 8, in an EXIF block with or without its "Exif\0\0" prefix. It is 0 when
 * the block has none or makes no sense. */
guint exif_orientation(const guint8 *data, gsize size);

/* The same for an XMP packet. */
guint xmp_orientation(const guint8 *data, gsize size);

/* The same for a whole PNG file: by its EXIF, or else its XMP, before or after the pixels. */
guint exif_orientation_of_png(const guint8 *data, gsize size);

/* Whether a file is a TIFF whose first image only previews another, as in camera raw files. */
gboolean exif_starts_with_preview(const guint8 *data, gsize size);
