#include "decoder.h"
#include "exif.h"
#include "failure.h"

#include <png.h>
#include <string.h>

typedef struct {
  png_structp png;
  png_infop info;
  const guint8 *next;
  gsize left;
  guint8 *pixels;
  const DecodeRequest *request;
  GBytes **profile; /* where to put it, if it is wanted */
  gboolean has_all_rows, has_ended;
  GError **error;
} Reader;

static void on_error(png_structp png, png_const_charp message) {
  Reader *reader = png_get_error_ptr(png);
  fail_corrupt(reader->error, "PNG", message);
  png_longjmp(png, 1);
}

static void on_warning(G_GNUC_UNUSED png_structp png, G_GNUC_UNUSED png_const_charp message) {}

static void on_read(png_structp png, png_bytep into, png_size_t count) {
  Reader *reader = png_get_io_ptr(png);
  if (count > reader->left) {
    reader->has_ended = TRUE;
    if (!reader->has_all_rows)
      fail_truncated(reader->error, "PNG");
    png_longjmp(png, 1);
  }
  memcpy(into, reader->next, count);
  reader->next += count;
  reader->left -= count;
}

static gboolean read_pixels(Reader *reader) {
  png_structp png = reader->png;
  png_set_expand(png);
  png_set_scale_16(png);
  png_set_gray_to_rgb(png);
  png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
  int passes = png_set_interlace_handling(png);
  png_read_update_info(png, reader->info);

  /* An interlaced image revisits its rows, so all of them are kept. Otherwise one is enough. */
  gsize height = png_get_image_height(png, reader->info);
  gsize row_size = png_get_rowbytes(png, reader->info);
  gsize stride = passes > 1 ? row_size : 0;
  reader->pixels = g_try_malloc_n(passes > 1 ? height : 1, row_size);
  if (!reader->pixels)
    return fail_out_of_memory(reader->error);

  for (int pass = 1; pass <= passes; pass++) {
    for (gsize y = 0; y < height; y++) {
      if (decode_is_cancelled(reader->request))
        return fail_cancelled(reader->error);
      png_read_row(png, reader->pixels + y * stride, NULL);
      if (pass == passes)
        reader->request->take_row(reader->request->user_data, reader->pixels + y * stride);
    }
  }
  reader->has_all_rows = TRUE;
  png_read_end(png, NULL);
  return TRUE;
}

static gboolean copy_profile(Reader *reader) {
  png_charp name;
  int compression;
  png_bytep data;
  png_uint_32 size;
  if (png_get_iCCP(reader->png, reader->info, &name, &compression, &data, &size))
    *reader->profile = g_bytes_new(data, size);
  return TRUE;
}

/* libpng leaves by longjmp, so all that needs freeing lives in `reader`, outside this frame. */
static gboolean read_guarded(Reader *reader, ImageHeader *header) {
  if (setjmp(png_jmpbuf(reader->png)))
    return reader->has_all_rows && reader->has_ended;
  png_set_read_fn(reader->png, reader, on_read);
  png_set_user_limits(reader->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  /* Skips every chunk that the pixels do not need, compressed text and profiles among them. */
  png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
  if (reader->profile)
    png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "iCCP",
                                1);
  png_read_info(reader->png, reader->info);
  if (reader->profile)
    return copy_profile(reader);
  if (!header)
    return read_pixels(reader);
  header->width = png_get_image_width(reader->png, reader->info);
  header->height = png_get_image_height(reader->png, reader->info);
  header->channels = png_get_color_type(reader->png, reader->info) & PNG_COLOR_MASK_COLOR
                         ? CHANNELS_RGB
                         : CHANNELS_GREY;
  header->has_alpha = (png_get_color_type(reader->png, reader->info) & PNG_COLOR_MASK_ALPHA) ||
                      png_get_valid(reader->png, reader->info, PNG_INFO_tRNS);
  return TRUE;
}

static gboolean read_png(Reader *reader, ImageHeader *header) {
  reader->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, on_warning);
  reader->info = png_create_info_struct(reader->png);
  gboolean ok = reader->info ? read_guarded(reader, header) : fail_out_of_memory(reader->error);
  png_destroy_read_struct(&reader->png, &reader->info, NULL);
  g_free(reader->pixels);
  return ok;
}

static gboolean read_header(const guint8 *data, gsize size, ImageHeader *header, GError **error) {
  guint orientation = exif_orientation_of_png(data, size);
  header->orientation = orientation ? orientation : 1;
  return read_png(&(Reader){.next = data, .left = size, .error = error}, header);
}

static GBytes *read_profile(const guint8 *data, gsize size) {
  GBytes *profile = NULL;
  read_png(&(Reader){.next = data, .left = size, .profile = &profile}, NULL);
  return profile;
}

static gboolean decode(const guint8 *data, gsize size, const DecodeRequest *request,
                       GError **error) {
  return read_png(&(Reader){.next = data, .left = size, .request = request, .error = error}, NULL);
}

const Decoder png_decoder = {.max_reduction = 1,
                             .read_header = read_header,
                             .read_profile = read_profile,
                             .read_colors = numbered_colors_of_png,
                             .decode = decode};
