/* What is used of libvips 8.8 or later. Its images and regions are opaque GObjects here. */
#pragma once

#include <gst/gst.h>

enum { VIPS_ACCESS_SEQUENTIAL = 1, VIPS_INTERPRETATION_SRGB = 22, VIPS_FAIL_ON_ERROR = 2 };

/* X(result, name after "vips_", parameters) */
#define VIPS_FUNCTIONS(X)                                                                          \
  X(int, init, (const char *))                                                                     \
  X(int, version, (int))                                                                           \
  X(void, cache_set_max, (int))                                                                    \
  X(GType, type_find, (const char *, const char *))                                                \
  X(int, call, (const char *, ...))                                                                \
  X(const char *, error_buffer, (void))                                                            \
  X(void, error_clear, (void))                                                                     \
  X(gpointer, blob_new, (GCallback, const void *, size_t))                                         \
  X(void, area_unref, (gpointer))                                                                  \
  X(int, image_get_width, (GObject *))                                                             \
  X(int, image_get_height, (GObject *))                                                            \
  X(int, image_get_bands, (GObject *))                                                             \
  X(gboolean, image_hasalpha, (GObject *))                                                         \
  X(GType, image_get_typeof, (GObject *, const char *))                                            \
  X(int, image_get_int, (GObject *, const char *, int *))                                          \
  X(int, image_get_blob, (GObject *, const char *, const void **, size_t *))                       \
  X(int, colourspace, (GObject *, GObject **, int, ...))                                           \
  X(int, cast_uchar, (GObject *, GObject **, ...))                                                 \
  X(GObject *, region_new, (GObject *))                                                            \
  X(guint8 *, region_fetch, (GObject *, int, int, int, int, size_t *))

typedef struct {
#define X(result, name, parameters) result(*name) parameters;
  VIPS_FUNCTIONS(X)
#undef X
} VipsLibrary;

/* The library, if it has this loader. Otherwise the error says what `kind` of file needs what. */
const VipsLibrary *vips_library(const gchar *loader, const gchar *kind, GError **error);
