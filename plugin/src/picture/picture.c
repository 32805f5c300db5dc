/* Reading a file and judging its header. */
#include "cover.h"
#include "failure.h"
#include "picture_private.h"
#include "profile.h"
#include "sniff.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_READ_SIZE 16384

/* Working rows grow with the width, so a one-row image within the pixel limit must be bounded. */
#define MAX_SIDE 1000000

static const Decoder *read_header(const guint8 *data, gsize size, guint64 max_pixels,
                                  ImageHeader *header, GError **error) {
  const Decoder *decoder = sniff_decoder(data, size, error);
  if (!decoder || !decoder->read_header(data, size, header, error))
    return NULL;
  guint64 pixels = (guint64)header->width * header->height;
  if (pixels > max_pixels) {
    g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                "at %ux%u it has %" G_GUINT64_FORMAT " pixels, over the limit of %" G_GUINT64_FORMAT
                ". Raise max-pixels if you trust the file.",
                header->width, header->height, pixels, max_pixels);
    return NULL;
  }
  if (MAX(header->width, header->height) > MAX_SIDE) {
    g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                "at %ux%u it has a side over the limit of %d pixels.", header->width,
                header->height, MAX_SIDE);
    return NULL;
  }
  return decoder;
}

/* A file, and as much of its beginning as has been read. */
typedef struct {
  int fd;
  gsize file_size;
  guint8 *data;
  gsize size;
} Input;

static void input_clear(Input *input) {
  if (input->fd >= 0)
    close(input->fd);
  g_free(input->data);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Input, input_clear)

static gboolean fail_to_read(GError **error, GstResourceError code, const gchar *cause) {
  g_set_error(error, GST_RESOURCE_ERROR, code, "%s.", cause);
  return FALSE;
}

static gboolean input_open(Input *input, const gchar *path, GError **error) {
  struct stat status;
  /* Without O_NONBLOCK, opening a named pipe waits for a writer. */
  input->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (input->fd < 0 && errno == ENOENT && strstr(path, "://"))
    return fail_to_read(error, GST_RESOURCE_ERROR_NOT_FOUND,
                        "it is an address. Download it, and name the file");
  if (input->fd < 0 && errno == ENOENT)
    return fail_to_read(error, GST_RESOURCE_ERROR_NOT_FOUND, "no such file. Check the path");
  if (input->fd < 0 || fstat(input->fd, &status) != 0)
    return fail_to_read(error, GST_RESOURCE_ERROR_OPEN_READ, g_strerror(errno));
  if (!S_ISREG(status.st_mode))
    return fail_to_read(error, GST_RESOURCE_ERROR_OPEN_READ,
                        S_ISDIR(status.st_mode) ? "it is a directory. Name a picture file"
                                                : "it is not a regular file. Save it to one first");
  input->file_size = MIN((guint64)status.st_size, G_MAXSSIZE);
  return TRUE;
}

/* Files are read, not mapped: a mapped file that is overwritten kills the process. */
static gboolean input_read_up_to(Input *input, gsize size, GError **error) {
  size = CLAMP(size, input->size, input->file_size);
  guint8 *grown = g_try_realloc(input->data, MAX(size, 1));
  if (!grown)
    return fail_out_of_memory(error);
  input->data = grown;
  while (input->size < size) {
    gssize count = read(input->fd, input->data + input->size, size - input->size);
    if (count > 0)
      input->size += count;
    else if (count == 0)
      size = input->file_size = input->size;
    else if (errno != EINTR)
      return fail_to_read(error, GST_RESOURCE_ERROR_READ, g_strerror(errno));
  }
  return TRUE;
}

/* A song stands for its cover. */
static gboolean input_start(Input *input, const gchar *path, GError **error) {
  if (!input_open(input, path, error) || !input_read_up_to(input, FIRST_READ_SIZE, error))
    return FALSE;
  if (!sniff_is_media(input->data, input->size))
    return TRUE;
  GBytes *cover = cover_of(path, error);
  if (!cover)
    return FALSE;
  g_free(input->data);
  input->data = g_bytes_unref_to_data(cover, &input->size);
  input->file_size = input->size;
  return TRUE;
}

/* Metadata of any length may come before the size, so this reads more until the header is whole. */
static gboolean input_check_header(Input *input, guint64 max_pixels, ImageHeader *header,
                                   GError **error) {
  for (gsize size = FIRST_READ_SIZE; input_read_up_to(input, size, error); size = input->size * 2) {
    const Decoder *decoder = sniff_decoder(input->data, input->size, NULL);
    if (decoder && decoder->needs_whole_file && !input_read_up_to(input, input->file_size, error))
      break;
    g_autoptr(GError) cause = NULL;
    if (read_header(input->data, input->size, max_pixels, header, &cause))
      return TRUE;
    if (input->size == input->file_size ||
        !g_error_matches(cause, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE)) {
      g_propagate_error(error, g_steal_pointer(&cause));
      break;
    }
  }
  return FALSE;
}

gboolean picture_check(const gchar *path, guint64 max_pixels, PictureShape *shape, GError **error) {
  g_auto(Input) input = {.fd = -1};
  Picture unread = {0};
  if (!input_start(&input, path, error) ||
      !input_check_header(&input, max_pixels, &unread.header, error)) {
    failure_name_file(error, path);
    return FALSE;
  }
  if (shape)
    *shape = picture_shape(&unread);
  return TRUE;
}

Picture *picture_open(const gchar *path, guint64 max_pixels, GError **error) {
  g_auto(Input) input = {.fd = -1};
  ImageHeader header;
  if (!input_start(&input, path, error) ||
      !input_check_header(&input, max_pixels, &header, error) ||
      !input_read_up_to(&input, input.file_size, error)) {
    failure_name_file(error, path);
    return NULL;
  }
  g_autoptr(GBytes) bytes = g_bytes_new_take(g_steal_pointer(&input.data), input.size);
  return picture_from_bytes(path, bytes, max_pixels, error);
}

Picture *picture_from_bytes(const gchar *name, GBytes *bytes, guint64 max_pixels, GError **error) {
  gsize size;
  const guint8 *data = g_bytes_get_data(bytes, &size);
  ImageHeader header;
  const Decoder *decoder = read_header(data, size, max_pixels, &header, error);
  if (!decoder) {
    failure_name_file(error, name);
    return NULL;
  }
  Picture *picture = g_new(Picture, 1);
  *picture = (Picture){1, g_strdup(name), g_bytes_ref(bytes), decoder, header, NULL, FALSE, 0};
  g_autoptr(GBytes) profile = decoder->read_profile ? decoder->read_profile(data, size) : NULL;
  if (!profile && decoder->read_colors) {
    NumberedColors colors = decoder->read_colors(data, size);
    picture->is_hdr = numbered_colors_are_hdr(colors);
    profile = numbered_colors_profile(colors);
  }
  if (profile && profile_matters(profile, header.channels))
    picture->profile = g_steal_pointer(&profile);
  return picture;
}

Picture *picture_ref(Picture *picture) {
  g_atomic_int_inc(&picture->references);
  return picture;
}

void picture_unref(Picture *picture) {
  if (!g_atomic_int_dec_and_test(&picture->references))
    return;
  g_free(picture->name);
  g_bytes_unref(picture->bytes);
  g_clear_pointer(&picture->profile, g_bytes_unref);
  g_free(picture);
}

PictureShape picture_shape(const Picture *picture) {
  const ImageHeader *header = &picture->header;
  return picture_is_transposed(picture)
             ? (PictureShape){header->height, header->width, header->has_alpha}
             : (PictureShape){header->width, header->height, header->has_alpha};
}

GError *picture_warning(const Picture *picture, const PictureLayout *layout) {
  GError *error = NULL;
  if (layout->ignores_profile || !(picture->profile || picture->is_hdr))
    return NULL;
  g_autoptr(ProfileTransform) trial =
      picture->profile ? profile_transform_new(picture->profile, TRUE, &error) : NULL;
  if (picture->is_hdr)
    g_set_error_literal(&error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
                        "it is HDR, and looks pale. Export it again as SDR, or as a JPEG.");
  g_autofree gchar *name = g_utf8_make_valid(picture->name, -1);
  if (error && error->domain == GST_STREAM_ERROR)
    g_prefix_error(&error, "\"%s\" is shown, but ", name);
  return error;
}
