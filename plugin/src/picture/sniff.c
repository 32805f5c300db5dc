#include "sniff.h"

#include <string.h>

#define MARKUP_WINDOW 4096

static gboolean has_bytes(const guint8 *data, gsize size, gsize offset, const gchar *magic,
                          gsize length) {
  return size >= offset + length && memcmp(data + offset, magic, length) == 0;
}

#define HAS(offset, magic) has_bytes(data, size, offset, magic, sizeof(magic) - 1)

enum { HEIC, AVIF, WEBP, GIF, TIFF, BMP, SVG };

const VipsFormat VIPS_FORMATS[] = {
    [HEIC] = {"HEIC", "a HEIC image", " heic heif hif ", "heifload_buffer", TRUE},
    [AVIF] = {"AVIF", "an AVIF image", " avif ", "heifload_buffer", TRUE},
    [WEBP] = {"WebP", "a WebP image", " webp ", "webpload_buffer", FALSE},
    [GIF] = {"GIF", "a GIF image", " gif ", "gifload_buffer", FALSE},
    [TIFF] = {"TIFF", "a TIFF image", " tif tiff ", "tiffload_buffer", FALSE},
    [BMP] = {"BMP", "a BMP image", " bmp ", "magickload_buffer", FALSE},
    [SVG] = {"SVG", "an SVG image", " svg ", "svgload_buffer", FALSE},
    {0},
};

/* The ISO media family lists its brands in the first box. AVIF files also claim HEIF's. */
static const VipsFormat *iso_media_format(const guint8 *data, gsize size) {
  gsize box_end = MIN(size, GST_READ_UINT32_BE(data));
  const VipsFormat *format = NULL;
  for (gsize at = 8; at + 4 <= box_end; at += 4) {
    if (HAS(at, "avif") || HAS(at, "avis"))
      return &VIPS_FORMATS[AVIF];
    if (HAS(at, "hei") || HAS(at, "hev") || HAS(at, "mif1") || HAS(at, "msf1"))
      format = &VIPS_FORMATS[HEIC];
  }
  return format;
}

/* ImageMagick reads these for libvips, and goes by the content. It would take a file that has the
 * mark of DICOM or of Photo CD further in for one of those. */
static gboolean is_bmp(const guint8 *data, gsize size) {
  return HAS(0, "BM") && HAS(15, "\0\0\0") && data[14] >= 12 && data[14] <= 124 &&
         !HAS(128, "DICM") && !HAS(2048, "PCD_");
}

static const gchar *describe_binary(const guint8 *data, gsize size) {
  if (HAS(4, "ftyp"))
    return HAS(8, "crx ") ? "a camera raw image" : "a video or audio file";
  if (HAS(0, "\xff\x0a") || HAS(4, "JXL "))
    return "a JPEG XL image";
  if (HAS(0, "\xff\x4f\xff\x51") || HAS(4, "jP  "))
    return "a JPEG 2000 image";
  if (HAS(0, "8BPS"))
    return "a Photoshop document";
  if (HAS(0, "%PDF-"))
    return "a PDF document";
  return NULL;
}

typedef enum { MARKUP_NONE, MARKUP_SVG, MARKUP_HTML } Markup;

/* The first telling tag decides, since a page may hold an SVG and an SVG may hold a page. */
static Markup find_markup(const guint8 *data, gsize size) {
  static const struct {
    const gchar *tag;
    Markup markup;
  } tags[] = {
      {"<svg", MARKUP_SVG},   {"<!doctype svg", MARKUP_SVG}, {"<!doctype html", MARKUP_HTML},
      {"<html", MARKUP_HTML}, {"<head", MARKUP_HTML},        {"<body", MARKUP_HTML},
  };
  gsize at = HAS(0, "\xef\xbb\xbf") ? 3 : 0;
  size = MIN(size, MARKUP_WINDOW);
  while (at < size && g_ascii_isspace(data[at]))
    at++;
  if (!HAS(at, "<"))
    return MARKUP_NONE;
  for (; at < size; at++) {
    for (gsize i = 0; i < G_N_ELEMENTS(tags); i++) {
      gsize length = strlen(tags[i].tag);
      if (length <= size - at && !g_ascii_strncasecmp((gchar *)data + at, tags[i].tag, length))
        return tags[i].markup;
    }
  }
  return MARKUP_NONE;
}

const VipsFormat *sniff_vips_format(const guint8 *data, gsize size) {
  if (HAS(0, "RIFF") && HAS(8, "WEBP"))
    return &VIPS_FORMATS[WEBP];
  if (HAS(0, "GIF87a") || HAS(0, "GIF89a"))
    return &VIPS_FORMATS[GIF];
  if (HAS(4, "ftyp"))
    return iso_media_format(data, size);
  if (HAS(0, "II*\0") || HAS(0, "MM\0*") || HAS(0, "II+\0") || HAS(0, "MM\0+"))
    return &VIPS_FORMATS[TIFF];
  if (is_bmp(data, size))
    return &VIPS_FORMATS[BMP];
  return find_markup(data, size) == MARKUP_SVG ? &VIPS_FORMATS[SVG] : NULL;
}

static gchar *describe_other(const guint8 *data, gsize size) {
  if (size == 0)
    return g_strdup("the file is empty.");
  if (HAS(1, "PNG"))
    return g_strdup("the PNG file is truncated or corrupt within its signature. Copy it again, in "
                    "binary mode.");
  if (find_markup(data, size) == MARKUP_HTML)
    return g_strdup("it is a web page (HTML), not an image. Save the image itself rather than the "
                    "page that shows it.");
  const gchar *kind = describe_binary(data, size);
  if (kind)
    return g_strdup_printf("it is %s. Convert it to PNG or JPEG.", kind);
  return g_strdup("it is not a PNG or JPEG image, nor HEIC, AVIF, WebP, GIF, TIFF, BMP or SVG.");
}

gboolean sniff_is_media(const guint8 *data, gsize size) {
  return HAS(0, "ID3") || HAS(0, "fLaC") || HAS(0, "OggS") || HAS(0, "\x1a\x45\xdf\xa3") ||
         HAS(0, "\x30\x26\xb2\x75") || HAS(0, "MAC ") || HAS(0, "wvpk") || HAS(8, "WAVE") ||
         HAS(8, "AIF") || (size > 1 && data[0] == 0xff && data[1] >= 0xe2 && data[1] < 0xfe) ||
         (HAS(4, "ftyp") && !HAS(8, "crx ") && !iso_media_format(data, size));
}

const Decoder *sniff_decoder(const guint8 *data, gsize size, GError **error) {
  if (HAS(0, "\x89PNG\r\n\x1a\n"))
    return &png_decoder;
  if (HAS(0, "\xff\xd8"))
    return &jpeg_decoder;
  const VipsFormat *format = sniff_vips_format(data, size);
  if (format)
    return format == &VIPS_FORMATS[SVG] ? &svg_decoder : &vips_decoder;
  g_autofree gchar *cause = describe_other(data, size);
  g_set_error_literal(error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE, cause);
  return NULL;
}
