/* What the picture code asks of a file format. Messages here give the cause alone. */
#pragma once

#include <gst/gst.h>

typedef struct {
  guint width, height; /* as stored, before any turning */
  gboolean has_alpha;
  guint orientation; /* EXIF: 1 to 8 */
} ImageHeader;

/* One pass over an image's rows, from the top, as 8-bit RGBA with straight alpha. */
typedef struct {
  guint reduction; /* 1, 2, 4 or 8: each side is divided by this, rounding up */
  void (*take_row)(gpointer user_data, const guint8 *rgba);
  gpointer user_data;
  const gint *cancelled;
} DecodeRequest;

typedef struct {
  guint max_reduction;
  gboolean (*read_header)(const guint8 *data, gsize size, ImageHeader *header, GError **error);
  gboolean (*decode)(const guint8 *data, gsize size, const DecodeRequest *request, GError **error);
} Decoder;

extern const Decoder png_decoder, jpeg_decoder;

static inline gboolean decode_is_cancelled(const DecodeRequest *request) {
  return request && request->cancelled && g_atomic_int_get(request->cancelled);
}
