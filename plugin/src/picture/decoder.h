/* What the picture code asks of a file format. Messages here give the cause alone. */
#pragma once

#include "numbered_colors.h"

#include <gst/gst.h>

typedef enum { CHANNELS_RGB, CHANNELS_GREY, CHANNELS_CMYK } Channels;

typedef struct {
  guint width, height; /* as stored, before any turning */
  gboolean has_alpha;
  guint orientation; /* EXIF: 1 to 8 */
  Channels channels;
} ImageHeader;

/* One pass over an image's rows, from the top, as 8-bit RGBA with straight alpha. */
typedef struct {
  guint reduction; /* 1, 2, 4 or 8: each side is divided by this, rounding up */
  void (*take_row)(gpointer user_data, const guint8 *rgba);
  gpointer user_data;
  const gint *cancelled;
  const ImageHeader *header; /* as it was read, or measured */
  gdouble scale;             /* of a drawing, as it was measured; otherwise 0 */
  gboolean keeps_inks;       /* CMYK comes as it is, inverted, in place of RGBA */
} DecodeRequest;

typedef struct {
  guint max_reduction;
  gboolean needs_whole_file; /* even for its header */
  gboolean (*read_header)(const guint8 *data, gsize size, ImageHeader *header, GError **error);
  /* The ICC profile of a file whose header is sound, or NULL. A format may lack this. */
  GBytes *(*read_profile)(const guint8 *data, gsize size);
  /* The same for colours that are named by numbers. They count where there is no profile. */
  NumberedColors (*read_colors)(const guint8 *data, gsize size);
  /* Only a drawing has this, which gives its header at `scale` times its own size. */
  gboolean (*measure)(const guint8 *data, gsize size, gdouble scale, ImageHeader *header,
                      GError **error);
  gboolean (*decode)(const guint8 *data, gsize size, const DecodeRequest *request, GError **error);
} Decoder;

extern const Decoder png_decoder, jpeg_decoder, vips_decoder, svg_decoder;

static inline gboolean decode_is_cancelled(const DecodeRequest *request) {
  return request && request->cancelled && g_atomic_int_get(request->cancelled);
}
