#include "decoder.h"
#include "exif.h"
#include "failure.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

/* Real progressive files have about ten. Thousands in a small file would take hours to decode. */
#define MAX_SCANS 500

typedef struct {
  struct jpeg_decompress_struct jpeg;
  struct jpeg_error_mgr errors;
  struct jpeg_progress_mgr progress;
  jmp_buf escape;
  const guint8 *data;
  gsize size;
  const DecodeRequest *request;
  GBytes **profile;   /* where to put it, if it is wanted */
  gboolean has_ended; /* the file has, with no end marker */
  GError **error;
} Reader;

static void on_error(j_common_ptr jpeg) {
  Reader *reader = (Reader *)jpeg;
  char detail[JMSG_LENGTH_MAX];
  jpeg->err->format_message(jpeg, detail);
  switch (reader->has_ended ? JWRN_JPEG_EOF : jpeg->err->msg_code) {
  case JWRN_JPEG_EOF:
    fail_truncated(reader->error, "JPEG");
    break;
  case JERR_OUT_OF_MEMORY:
    fail_out_of_memory(reader->error);
    break;
  case JERR_BAD_PRECISION:
  case JERR_CONVERSION_NOTIMPL:
  case JERR_EMPTY_IMAGE:
  case JERR_FRACT_SAMPLE_NOTIMPL:
  case JERR_IMAGE_TOO_BIG:
  case JERR_SOF_UNSUPPORTED:
    g_set_error(reader->error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                "this kind of JPEG is not supported (%s). Export it as an ordinary 8-bit JPEG or "
                "as PNG.",
                detail);
    break;
  default:
    fail_corrupt(reader->error, "JPEG", detail);
  }
  longjmp(reader->escape, 1);
}

/* libjpeg only warns of lost pixels, and paints them grey. Its other warnings are about quirks that
 * cameras really write, and cost no pixels. A file that ends early may lack only its end marker: if
 * it lacks more, another warning follows, except in arithmetic coding. */
static void on_message(j_common_ptr jpeg, G_GNUC_UNUSED int level) {
  int code = jpeg->err->msg_code;
  Reader *reader = (Reader *)jpeg;
  if (code == JWRN_JPEG_EOF && reader->request && !reader->jpeg.arith_code)
    reader->has_ended = TRUE;
  else if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
           code == JWRN_MUST_RESYNC)
    on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg) {
  Reader *reader = (Reader *)jpeg;
  if (decode_is_cancelled(reader->request))
    fail_cancelled(reader->error);
  else if (reader->jpeg.input_scan_number > MAX_SCANS)
    fail_corrupt(reader->error, "JPEG", "more than " G_STRINGIFY(MAX_SCANS) " scans");
  else
    return;
  longjmp(reader->escape, 1);
}

/* JPEG files hold their inks inverted, as Photoshop writes them: 255 is bare paper. */
static void cmyk_to_rgba(guint8 *pixel, gsize count) {
  for (; count > 0; count--, pixel += 4) {
    for (int i = 0; i < 3; i++)
      pixel[i] = (pixel[i] * pixel[3] + 127) / 255;
    pixel[3] = 255;
  }
}

/* Whether the scans so far have given every component, and a progressive file's every bit. */
static gboolean has_all_scans(j_decompress_ptr jpeg) {
  for (int c = 0; c < jpeg->num_components; c++) {
    if (!jpeg->comp_info[c].quant_table)
      return FALSE;
    for (int k = 0; jpeg->progressive_mode && k < DCTSIZE2; k++)
      if (jpeg->coef_bits[c][k] != 0)
        return FALSE;
  }
  return TRUE;
}

static void read_pixels(Reader *reader) {
  j_decompress_ptr jpeg = &reader->jpeg;
  gboolean is_cmyk = jpeg->out_color_space == JCS_CMYK;
  if (!is_cmyk)
    jpeg->out_color_space = JCS_EXT_RGBA;
  jpeg->scale_num = 1;
  jpeg->scale_denom = reader->request->reduction;
  jpeg_start_decompress(jpeg);
  if (reader->has_ended && !has_all_scans(jpeg))
    ERREXIT(jpeg, JWRN_JPEG_EOF);
  JSAMPARRAY row =
      jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width * 4, 1);
  while (jpeg->output_scanline < jpeg->output_height) {
    jpeg_read_scanlines(jpeg, row, 1);
    if (is_cmyk && !reader->request->keeps_inks)
      cmyk_to_rgba(row[0], jpeg->output_width);
    reader->request->take_row(reader->request->user_data, row[0]);
  }
}

/* XMP shares the APP1 marker with EXIF, and may come first. It counts only where EXIF is silent. */
static guint find_orientation(j_decompress_ptr jpeg) {
  guint by_xmp = 0;
  for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
    guint orientation = exif_orientation(marker->data, marker->data_length);
    if (orientation)
      return orientation;
    by_xmp = by_xmp ? by_xmp : xmp_orientation(marker->data, marker->data_length);
  }
  return by_xmp ? by_xmp : 1;
}

/* A profile lies in APP2 markers, each with a name, its number from 1 and the count of them. */
static GBytes *join_profile(j_decompress_ptr jpeg) {
  static const gchar name[] = "ICC_PROFILE";
  jpeg_saved_marker_ptr parts[256] = {0};
  for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
    if (marker->data_length >= sizeof name + 2 && memcmp(marker->data, name, sizeof name) == 0)
      parts[marker->data[sizeof name]] = marker;
  if (!parts[1])
    return NULL;
  GByteArray *profile = g_byte_array_new();
  for (gsize i = 1; i < G_N_ELEMENTS(parts) && parts[i]; i++)
    g_byte_array_append(profile, parts[i]->data + sizeof name + 2,
                        parts[i]->data_length - sizeof name - 2);
  return g_byte_array_free_to_bytes(profile);
}

static Channels channels_of(j_decompress_ptr jpeg) {
  return jpeg->out_color_space == JCS_CMYK        ? CHANNELS_CMYK
         : jpeg->out_color_space == JCS_GRAYSCALE ? CHANNELS_GREY
                                                  : CHANNELS_RGB;
}

/* libjpeg leaves by longjmp, so all that needs freeing lives in `reader`, outside this frame. */
static gboolean read_guarded(Reader *reader, ImageHeader *header) {
  j_decompress_ptr jpeg = &reader->jpeg;
  if (setjmp(reader->escape))
    return FALSE;
  jpeg_create_decompress(jpeg);
  jpeg->progress = &reader->progress;
  jpeg_mem_src(jpeg, (guint8 *)reader->data, reader->size);
  if (!reader->request)
    jpeg_save_markers(jpeg, JPEG_APP0 + (header ? 1 : 2), 0xffff);
  jpeg_read_header(jpeg, TRUE);
  if (header)
    *header = (ImageHeader){jpeg->image_width, jpeg->image_height, FALSE, find_orientation(jpeg),
                            channels_of(jpeg)};
  else if (reader->profile)
    *reader->profile = join_profile(jpeg);
  else
    read_pixels(reader);
  return TRUE;
}

static gboolean read_jpeg(Reader *reader, ImageHeader *header) {
  reader->jpeg.err = jpeg_std_error(&reader->errors);
  reader->errors.error_exit = on_error;
  reader->errors.emit_message = on_message;
  reader->progress.progress_monitor = on_progress;
  gboolean ok = read_guarded(reader, header);
  jpeg_destroy_decompress(&reader->jpeg);
  return ok;
}

static gboolean read_header(const guint8 *data, gsize size, ImageHeader *header, GError **error) {
  return read_jpeg(&(Reader){.data = data, .size = size, .error = error}, header);
}

static GBytes *read_profile(const guint8 *data, gsize size) {
  GBytes *profile = NULL;
  read_jpeg(&(Reader){.data = data, .size = size, .profile = &profile}, NULL);
  return profile;
}

static gboolean decode(const guint8 *data, gsize size, const DecodeRequest *request,
                       GError **error) {
  return read_jpeg(&(Reader){.data = data, .size = size, .request = request, .error = error}, NULL);
}

const Decoder jpeg_decoder = {
    .max_reduction = 8, .read_header = read_header, .read_profile = read_profile, .decode = decode};
