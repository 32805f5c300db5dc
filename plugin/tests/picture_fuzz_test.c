/* Damaged files and odd geometry, from a fixed seed. Every input sits in an allocation of its exact
 * size, so that the sanitized build sees any read past it. `make fuzz` runs more rounds. */
#include "picture/exif.h"
#include "picture/numbered_colors.h"
#include "picture/picture.h"
#include "picture/sniff.h"
#include "support/init.h"

#include <png.h>
#include <string.h>

#include <jpeglib.h>

#define LEVEL 90
#define LITERAL(text) g_bytes_new_static(text, sizeof(text) - 1)

static GRand *dice;
static guint rounds;

static guint below(gsize limit) {
  return g_rand_int_range(dice, 0, limit);
}

static GBytes *make_exif(guint orientation) {
  guint8 little[] = "Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0?\0\0\0\0\0\0";
  guint8 big[] = "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0?\0\0\0\0\0";
  little[24] = big[25] = orientation;
  return g_bytes_new(below(2) ? little : big, sizeof big);
}

static GBytes *make_png(guint width, guint height) {
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = width,
                     .height = height,
                     .format = below(2) ? PNG_FORMAT_RGBA : PNG_FORMAT_GRAY};
  gsize samples = PNG_IMAGE_SIZE(image), size = PNG_IMAGE_PNG_SIZE_MAX(image);
  g_autofree guint8 *pixels = g_malloc(samples);
  for (gsize i = 0; i < samples; i++)
    pixels[i] = image.format == PNG_FORMAT_RGBA && i % 4 == 3 ? 255 : LEVEL;
  GByteArray *file = g_byte_array_set_size(g_byte_array_new(), size);
  g_assert_true(png_image_write_to_memory(&image, file->data, &size, FALSE, pixels, 0, NULL));

  /* An eXIf chunk goes before IEND. libpng skips it, so its checksum can stay wrong. */
  g_autoptr(GBytes) exif = make_exif(1 + below(8));
  guint8 head[] = {0, 0, 0, g_bytes_get_size(exif), 'e', 'X', 'I', 'f'};
  g_byte_array_append(g_byte_array_set_size(file, size - 12), head, sizeof head);
  g_byte_array_append(file, g_bytes_get_data(exif, NULL), g_bytes_get_size(exif));
  g_byte_array_append(file, (const guint8 *)"CRC!\0\0\0\0IEND\xae\x42\x60\x82", 16);
  return g_byte_array_free_to_bytes(file);
}

static GBytes *make_jpeg(guint width, guint height) {
  struct jpeg_error_mgr errors;
  struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
  guint8 *data = NULL;
  unsigned long size = 0;
  jpeg_create_compress(&jpeg);
  jpeg_mem_dest(&jpeg, &data, &size);
  jpeg.image_width = width;
  jpeg.image_height = height;
  jpeg.input_components = 3;
  jpeg.in_color_space = JCS_RGB;
  jpeg_set_defaults(&jpeg);
  jpeg.restart_interval = below(3);
  if (below(2))
    jpeg_simple_progression(&jpeg);
  jpeg_start_compress(&jpeg, TRUE);
  g_autoptr(GBytes) exif = make_exif(1 + below(8));
  jpeg_write_marker(&jpeg, JPEG_APP0 + 1, g_bytes_get_data(exif, NULL), g_bytes_get_size(exif));
  g_autofree guint8 *row = memset(g_malloc(width * 3), LEVEL, width * 3);
  for (guint y = 0; y < height; y++)
    jpeg_write_scanlines(&jpeg, &row, 1);
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  return g_bytes_new_with_free_func(data, size, free, data);
}

/* Small sides are as likely as large ones. */
static guint any_side(guint bits) {
  return 1 + below(1 << below(bits + 1));
}

static GBytes *make_image(guint bits) {
  guint width = any_side(bits), height = any_side(bits);
  return below(2) ? make_png(width, height) : make_jpeg(width, height);
}

static GBytes *make_other_file(void) {
  switch (below(5)) {
  case 0:
    return LITERAL("\0\0\0\x1c"
                   "ftypmif1\0\0\0\0mif1heicavif");
  case 1:
    return LITERAL("\xef\xbb\xbf \n<?xml version='1.0'?><!DOCTYPE svg><svg");
  case 2:
    return LITERAL("<!-- saved --><!doctype html><body");
  case 3:
    return LITERAL("RIFF\0\0\0\0WEBPVP8X");
  default:
    return LITERAL("BM\0\0\0\0\0\0\0\0");
  }
}

/* Takes the seed. */
static GBytes *mutate(GBytes *seed) {
  static const guint8 edges[] = {0, 1, 2, 8, 0x7f, 0x80, 0xfe, 0xff};
  gsize size;
  g_autofree guint8 *data = g_bytes_unref_to_data(seed, &size);
  for (guint edits = 1 + below(3); edits > 0 && size > 0; edits--) {
    gsize at = below(size), run = 1 + below(MIN(size - at, 4));
    switch (below(5)) {
    case 0:
      size = at;
      break;
    case 1:
      memset(data + at, edges[below(sizeof edges)], run);
      break;
    case 2:
      memmove(data + at, data + at + run, (size -= run) - at);
      break;
    case 3:
      data[at] = size - below(4); /* an offset or a length that just fits, or just does not */
      break;
    default:
      data[at] ^= 1 << below(8);
    }
  }
  return g_bytes_new(data, size);
}

static PictureLayout any_layout(guint bits) {
  static const GstVideoFormat formats[] = {GST_VIDEO_FORMAT_RGBA, GST_VIDEO_FORMAT_ABGR,
                                           GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_NV12};
  PictureLayout layout = {.fit = below(4), .background = 0xff000000 | LEVEL * 0x010101};
  gst_video_info_set_format(&layout.video, formats[below(4)], any_side(bits), any_side(bits));
  layout.video.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  layout.video.chroma_site = below(2) ? GST_VIDEO_CHROMA_SITE_JPEG : GST_VIDEO_CHROMA_SITE_MPEG2;
  return layout;
}

static void test_exif(void) {
  for (guint i = 0; i < rounds; i++) {
    gsize size;
    guint orientation = 1 + below(8);
    GBytes *seed = make_exif(orientation);
    const guint8 *data = g_bytes_get_data(seed, &size);
    g_assert_cmpuint(exif_orientation(data, size), ==, orientation);
    g_autoptr(GBytes) damaged = mutate(seed);
    data = g_bytes_get_data(damaged, &size);
    g_assert_cmpuint(exif_orientation(data, size), <=, 8);
  }
}

static void test_sniffing(void) {
  for (guint i = 0; i < rounds; i++) {
    gsize size;
    g_autoptr(GBytes) damaged = mutate(make_other_file());
    const guint8 *data = g_bytes_get_data(damaged, &size);
    g_autoptr(GError) error = NULL;
    g_assert_true((sniff_decoder(data, size, &error) == NULL) == (error != NULL));
  }
}

static void test_damaged_images(void) {
  guint shown = 0, refused = 0;
  for (guint i = 0; i < rounds / 10; i++) {
    g_autoptr(GBytes) damaged = mutate(make_image(5));
    g_autoptr(GError) error = NULL;
    g_autoptr(Picture) picture = picture_from_bytes("fuzzed", damaged, 100000, &error);
    PictureLayout layout = any_layout(5);
    g_autoptr(GstMemory) frame = picture ? picture_render(picture, &layout, NULL, &error) : NULL;
    g_assert_true(frame ? !error : strstr(error->message, "\"fuzzed\"") != NULL);
    *(frame ? &shown : &refused) += 1;
  }
  g_assert_cmpuint(MIN(shown, refused), >, 0);
}

static void assert_flat(GstMemory *pixels, const GstVideoInfo *video) {
  GstMapInfo map;
  g_assert_true(gst_memory_map(pixels, &map, GST_MAP_READ));
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS(video); c++) {
    gint expected = c == 3 ? 255 : c > 0 && GST_VIDEO_INFO_IS_YUV(video) ? 128 : LEVEL;
    for (gint y = 0; y < GST_VIDEO_INFO_COMP_HEIGHT(video, c); y++) {
      const guint8 *row = map.data + GST_VIDEO_INFO_COMP_OFFSET(video, c) +
                          y * GST_VIDEO_INFO_COMP_STRIDE(video, c);
      for (gint x = 0; x < GST_VIDEO_INFO_COMP_WIDTH(video, c); x++)
        g_assert_cmpint(row[x * GST_VIDEO_INFO_COMP_PSTRIDE(video, c)], ==, expected);
    }
  }
  gst_memory_unmap(pixels, &map);
}

/* A flat picture on the same background shows any pixel that is missed or weighted wrongly. */
static void test_any_geometry_fills_the_frame(void) {
  for (guint i = 0; i < rounds / 10; i++) {
    g_autoptr(GBytes) file = make_image(8);
    g_autoptr(Picture) picture = picture_from_bytes("flat", file, G_MAXUINT64, NULL);
    PictureLayout layout = any_layout(8);
    g_autoptr(GstMemory) frame = picture_render(picture, &layout, NULL, NULL);
    assert_flat(frame, &layout.video);
  }
}

static guint from_environment(const gchar *name, guint otherwise) {
  return g_getenv(name) ? g_ascii_strtoull(g_getenv(name), NULL, 10) : otherwise;
}

/* Two items with colours of their own, of which the second is the main one. */
static GBytes *make_heif_index(void) {
  return LITERAL("\0\0\0\x68meta\0\0\0\0"
                 "\0\0\0\x0epitm\0\0\0\0\0\2"
                 "\0\0\0\x4eiprp\0\0\0\x2eipco"
                 "\0\0\0\x13"
                 "colrnclx\0\1\0\1\0\6\x80"
                 "\0\0\0\x13"
                 "colrnclx\0\x0c\0\x0d\0\6\x80"
                 "\0\0\0\x18ipma\0\0\0\0\0\0\0\2\0\1\1\x81\0\2\1\x82");
}

static void test_numbered_colors(void) {
  for (guint i = 0; i < rounds; i++) {
    gsize size;
    GBytes *seed = make_heif_index();
    const guint8 *data = g_bytes_get_data(seed, &size);
    g_assert_cmpuint(numbered_colors_of_heif(data, size).primaries, ==, 12);
    g_autoptr(GBytes) damaged = mutate(seed);
    data = g_bytes_get_data(damaged, &size);
    g_assert_cmpuint(numbered_colors_of_heif(data, size).primaries, <=, G_MAXUINT16);
  }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  dice = g_rand_new_with_seed(from_environment("FUZZ_SEED", 1));
  rounds = from_environment("FUZZ_ROUNDS", 50000);
  g_test_add_func("/fuzz/exif", test_exif);
  g_test_add_func("/fuzz/sniffing", test_sniffing);
  g_test_add_func("/fuzz/numbered-colors", test_numbered_colors);
  g_test_add_func("/fuzz/damaged-images", test_damaged_images);
  g_test_add_func("/fuzz/geometry", test_any_geometry_fills_the_frame);
  return g_test_run();
}
