#define _FILE_OFFSET_BITS 64

#include "mp4_recording.h"

#include "common/log.h"
#include "mp4_index.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_FRAGMENT_BYTES (1 << 30)

struct Mp4Recording {
  GstElement *owner;
  gchar *path;
  int fd;
  guint64 size, moov_offset;
  GByteArray *pending;
  GstClockTime due; /* of the first sample in `pending` */
  Mp4Index *index;
  gboolean has_fragments, has_trailer, closed;
};

Mp4Recording *mp4_recording_open(GstElement *owner, const char *path, GError **error) {
  struct stat status;
  int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
  if (fd < 0 || fstat(fd, &status) != 0) {
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
                "Cannot record to \"%s\": %s.", path, g_strerror(errno));
  } else if (status.st_size > 0) {
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
                "Cannot record to \"%s\": it exists. Move it away or choose another name.", path);
  } else {
    Mp4Recording *self = g_new(Mp4Recording, 1);
    *self = (Mp4Recording){.owner = owner,
                           .path = g_strdup(path),
                           .fd = fd,
                           .pending = g_byte_array_new(),
                           .due = GST_CLOCK_TIME_NONE};
    log_info(owner, "Recording to \"%s\"", path);
    return self;
  }
  if (fd >= 0)
    close(fd);
  return NULL;
}

void mp4_recording_free(Mp4Recording *self) {
  close(self->fd);
  g_clear_pointer(&self->index, mp4_index_free);
  g_byte_array_unref(self->pending);
  g_free(self->path);
  g_free(self);
}

static gboolean write_at(int fd, guint64 offset, const guint8 *data, gsize size) {
  while (size > 0) {
    gssize written = pwrite(fd, data, size, offset);
    if (written < 0 && errno != EINTR)
      return FALSE;
    written = MAX(written, 0);
    data += written, offset += written, size -= written;
  }
  return TRUE;
}

/* Drops whatever lies past the last whole fragment, and reports errno. */
static gboolean give_up(Mp4Recording *self, GError **error) {
  int cause = errno;
  gboolean full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
  gboolean playable = ftruncate(self->fd, self->size) == 0 && self->has_fragments;
  self->closed = TRUE;
  log_warning(self->owner, "A write failed (%s), so the file ends at byte %" G_GUINT64_FORMAT,
              g_strerror(cause), self->size);
  g_set_error(error, GST_RESOURCE_ERROR,
              full ? GST_RESOURCE_ERROR_NO_SPACE_LEFT : GST_RESOURCE_ERROR_WRITE,
              "Cannot write to \"%s\": %s.%s%s", self->path, g_strerror(cause),
              playable ? " What was recorded so far can be played." : "",
              full ? " Free some space or record elsewhere." : "");
  return FALSE;
}

/* Players reject a file that ends in half a moof or moov but skip half a "free" box, so the first
 * box gets its real type only when everything is written. */
static gboolean append(Mp4Recording *self, const guint8 *data, gsize size, gboolean durably) {
  guint8 disguise[8] = {0, 0, 0, 0, 'f', 'r', 'e', 'e'};
  memcpy(disguise, data, 4);
  return write_at(self->fd, self->size, disguise, 8) &&
         write_at(self->fd, self->size + 8, data + 8, size - 8) &&
         (!durably || fdatasync(self->fd) == 0 || errno == EINVAL) &&
         write_at(self->fd, self->size + 4, data + 4, 4);
}

static gboolean refuse_input(Mp4Recording *self, GError **error) {
  self->closed = TRUE;
  g_set_error_literal(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                      "mp4recordsink needs one fragmented MP4 stream. Put "
                      "\"mp4mux fragment-duration=500\" before it.");
  return FALSE;
}

/* Stores a top-level box, which for a moof is followed by its mdat within `size`. */
static gboolean store(Mp4Recording *self, Mp4Box *box, gsize size, GError **error) {
  gboolean fragment = mp4_box_is(box, "moof");
  /* Up to GStreamer 1.18 the muxer ends with an index of its fragments and its header again, though
   * it was told that it cannot seek. */
  self->has_trailer |= mp4_box_is(box, "mfra");
  if (self->has_trailer)
    return mp4_box_is(box, "mfra") || mp4_box_is(box, "moov") || refuse_input(self, error);
  if (mp4_box_is(box, "moov")) {
    if (self->index || !(self->index = mp4_index_new(box)))
      return refuse_input(self, error);
    self->moov_offset = self->size;
  }
  if (fragment && !self->index)
    return refuse_input(self, error);
  if (fragment)
    mp4_index_retime(self->index, box, self->due);
  self->due = GST_CLOCK_TIME_NONE;
  if (!append(self, box->start, size, FALSE))
    return give_up(self, error);
  if (fragment && !mp4_index_add(self->index, box, self->size))
    return refuse_input(self, error);
  log_debug(self->owner, "Wrote %" G_GSIZE_FORMAT " bytes at %" G_GUINT64_FORMAT ": %s", size,
            self->size, fragment ? "a fragment" : "no samples");
  self->has_fragments |= fragment;
  self->size += size;
  return TRUE;
}

gboolean mp4_recording_write(Mp4Recording *self, const guint8 *data, gsize size, GstClockTime time,
                             GError **error) {
  if (self->closed)
    return TRUE;
  if (self->pending->len + size > MAX_FRAGMENT_BYTES)
    return refuse_input(self, error);
  if (!GST_CLOCK_TIME_IS_VALID(self->due))
    self->due = time;
  g_byte_array_append(self->pending, data, size);
  GstByteReader reader = {.data = self->pending->data, .size = self->pending->len};
  guint stored = 0;
  for (Mp4Box box, mdat; mp4_box_next(&reader, &box); stored = reader.byte) {
    if (mp4_box_is(&box, "moof") && !mp4_box_next(&reader, &mdat))
      break;
    if (!store(self, &box, reader.byte - stored, error))
      return FALSE;
  }
  g_byte_array_remove_range(self->pending, 0, stored);
  if (!self->index && self->pending->len >= 8 && memcmp(self->pending->data + 4, "mdat", 4) == 0)
    return refuse_input(self, error);
  return TRUE;
}

gboolean mp4_recording_finish(Mp4Recording *self, GError **error) {
  if (self->closed || !self->has_fragments)
    return TRUE;
  self->closed = TRUE;
  g_autoptr(GByteArray) moov = mp4_index_to_moov(self->index);
  /* One mdat then swallows the old moov and every fragment. Until that write, players go by the
   * first moov. */
  guint8 mdat[16] = {0, 0, 0, 1, 'm', 'd', 'a', 't'};
  mp4_set(mdat + 8, self->size - self->moov_offset, 8);
  if (!append(self, moov->data, moov->len, TRUE) ||
      !write_at(self->fd, self->moov_offset, mdat, sizeof mdat))
    return give_up(self, error);
  log_info(self->owner, "Finished \"%s\" as an ordinary MP4, with an index of %u bytes", self->path,
           moov->len);
  return TRUE;
}
