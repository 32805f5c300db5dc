/* The formats that libvips reads. Each goes to its own loader by name, so libvips never picks among
 * its others. A loader of bytes knows no folder, and so an SVG can refer to nothing outside it. */
#include "exif.h"
#include "failure.h"
#include "sniff.h"
#include "vips_library.h"

#include <string.h>

#define STRIP_ROWS 64

/* An image whose pixels have not been read yet. */
typedef struct {
  const VipsLibrary *vips;
  const VipsFormat *format;
  GObject *image;
} Opened;

static void opened_clear(Opened *opened) {
  g_clear_object(&opened->image);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Opened, opened_clear)

/* libvips has one message for all threads, which may hold another picture's words too. */
static gboolean fail(const Opened *opened, GError **error) {
  g_autofree gchar *words = g_utf8_make_valid(opened->vips->error_buffer(), -1);
  opened->vips->error_clear();
  gboolean lacks_codec = strstr(words, "Unsupported codec") || strstr(words, "decoding plugin") ||
                         strstr(words, "compression format has not been built in");
  words[strcspn(words, "\n")] = '\0';
  if (!lacks_codec)
    return fail_corrupt(error, opened->format->name,
                        *words ? g_strstrip(words) : "it cannot be read");
  g_set_error(
      error, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND,
      "libheif has no decoder for this %s file. Install one (Debian and Ubuntu: apt install "
      "libheif-plugin-libde265 libheif-plugin-dav1d).",
      opened->format->name);
  return FALSE;
}

static gboolean open_image(Opened *opened, const guint8 *data, gsize size, gdouble scale,
                           GError **error) {
  const VipsFormat *format = opened->format = sniff_vips_format(data, size);
  const VipsLibrary *vips = opened->vips = vips_library(format->loader, format->kind, error);
  if (!vips)
    return FALSE;
  /* Otherwise the pixels that a damaged file lacks are left blank. */
  gboolean has_levels = vips->version(1) >= 12;
  gpointer blob = vips->blob_new(NULL, data, size);
  int result = vips->call(format->loader, blob, &opened->image, "access", VIPS_ACCESS_SEQUENTIAL,
                          has_levels ? "fail_on" : "fail", has_levels ? VIPS_FAIL_ON_ERROR : TRUE,
                          scale ? "scale" : NULL, scale, NULL);
  vips->area_unref(blob);
  return result == 0 || fail(opened, error);
}

/* A copy of a block of metadata, or NULL. */
static GBytes *metadata_of(const Opened *opened, const gchar *name) {
  const VipsLibrary *vips = opened->vips;
  const void *data;
  gsize size;
  gboolean has = vips->image_get_typeof(opened->image, name) &&
                 vips->image_get_blob(opened->image, name, &data, &size) == 0;
  return has ? g_bytes_new(data, size) : NULL;
}

static guint orientation_of(const Opened *opened) {
  const VipsLibrary *vips = opened->vips;
  if (opened->format->turns_itself)
    return 1;
  int orientation = 0;
  g_autoptr(GBytes) xmp = metadata_of(opened, "xmp-data");
  if (vips->image_get_typeof(opened->image, "orientation"))
    vips->image_get_int(opened->image, "orientation", &orientation);
  else if (xmp)
    orientation = xmp_orientation(g_bytes_get_data(xmp, NULL), g_bytes_get_size(xmp));
  return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

/* libvips itself turns CMYK into sRGB, by the file's profile. */
static Channels channels_of(const Opened *opened) {
  return opened->vips->image_get_bands(opened->image) < 3 ? CHANNELS_GREY : CHANNELS_RGB;
}

static GBytes *read_profile(const guint8 *data, gsize size) {
  g_auto(Opened) opened = {0};
  return open_image(&opened, data, size, 0, NULL) ? metadata_of(&opened, "icc-profile-data") : NULL;
}

static gboolean measure(const guint8 *data, gsize size, gdouble scale, ImageHeader *header,
                        GError **error) {
  g_auto(Opened) opened = {0};
  if (!open_image(&opened, data, size, scale, error))
    return FALSE;
  const VipsLibrary *vips = opened.vips;
  *header = (ImageHeader){vips->image_get_width(opened.image), vips->image_get_height(opened.image),
                          vips->image_hasalpha(opened.image), orientation_of(&opened),
                          channels_of(&opened)};
  return TRUE;
}

static gboolean read_header(const guint8 *data, gsize size, ImageHeader *header, GError **error) {
  if (!exif_starts_with_preview(data, size))
    return measure(data, size, 0, header, error);
  g_set_error_literal(error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
                      "it is a camera raw image. Develop it to JPEG first.");
  return FALSE;
}

static void to_rgba(guint8 *restrict rgba, const guint8 *restrict pixels, gsize width, gsize bands,
                    gboolean has_alpha) {
  for (gsize x = 0; x < width; x++, rgba += 4, pixels += bands) {
    memcpy(rgba, pixels, 3);
    rgba[3] = has_alpha ? pixels[3] : 255;
  }
}

/* `image` is 8-bit sRGB. Its rows are made on this thread, as they are fetched. */
static gboolean read_rows(const Opened *opened, GObject *image, const DecodeRequest *request,
                          GError **error) {
  const VipsLibrary *vips = opened->vips;
  gsize width = vips->image_get_width(image), bands = vips->image_get_bands(image), size;
  gint height = vips->image_get_height(image);
  gboolean has_alpha = bands > 3 && vips->image_hasalpha(opened->image);
  if (width != request->header->width || (guint)height != request->header->height || bands < 3)
    return fail_corrupt(error, opened->format->name, "its pixels do not match its header");
  g_autoptr(GObject) region = vips->region_new(image);
  g_autofree guint8 *row = g_try_malloc_n(width, 4);
  if (!region || !row)
    return fail_out_of_memory(error);
  for (gint top = 0; top < height; top += STRIP_ROWS) {
    if (decode_is_cancelled(request))
      return fail_cancelled(error);
    gsize count = MIN(STRIP_ROWS, height - top);
    g_autofree guint8 *strip = vips->region_fetch(region, 0, top, width, count, &size);
    if (!strip)
      return fail(opened, error);
    for (gsize y = 0; y < count; y++) {
      to_rgba(row, strip + y * width * bands, width, bands, has_alpha);
      request->take_row(request->user_data, row);
    }
  }
  return TRUE;
}

static gboolean decode(const guint8 *data, gsize size, const DecodeRequest *request,
                       GError **error) {
  g_auto(Opened) opened = {0};
  g_autoptr(GObject) srgb = NULL, bytes = NULL;
  if (!open_image(&opened, data, size, request->scale, error))
    return FALSE;
  if (opened.vips->colourspace(opened.image, &srgb, VIPS_INTERPRETATION_SRGB, NULL) != 0 ||
      opened.vips->cast_uchar(srgb, &bytes, NULL) != 0)
    return fail(&opened, error);
  return read_rows(&opened, bytes, request, error);
}

const Decoder vips_decoder = {.max_reduction = 1,
                              .needs_whole_file = TRUE,
                              .read_header = read_header,
                              .read_profile = read_profile,
                              .read_colors = numbered_colors_of_heif,
                              .decode = decode};

const Decoder svg_decoder = {.max_reduction = 1,
                             .needs_whole_file = TRUE,
                             .read_header = read_header,
                             .measure = measure,
                             .decode = decode};
