#include "mp4_box.h"

#include <string.h>

guint64 mp4_take(GstByteReader *reader, guint bytes) {
  const guint8 *data;
  guint64 value = 0;
  if (gst_byte_reader_get_data(reader, bytes, &data))
    for (guint i = 0; i < bytes; i++)
      value = value << 8 | data[i];
  return value;
}

void mp4_set(guint8 *field, guint64 value, guint bytes) {
  for (; bytes > 0; value >>= 8)
    field[--bytes] = value & 0xff;
}

void mp4_put(GByteArray *out, guint64 value, guint bytes) {
  guint8 data[8];
  mp4_set(data, value, bytes);
  g_byte_array_append(out, data, bytes);
}

gboolean mp4_box_next(GstByteReader *reader, Mp4Box *box) {
  GstByteReader header = *reader;
  guint64 size = mp4_take(&header, 4);
  if (!gst_byte_reader_skip(&header, 4))
    return FALSE;
  if (size == 1)
    size = mp4_take(&header, 8);
  guint header_size = header.byte - reader->byte;
  if (size < header_size || size > gst_byte_reader_get_remaining(reader))
    return FALSE;
  box->start = gst_byte_reader_get_data_unchecked(reader, size);
  box->size = size;
  gst_byte_reader_init(&box->body, box->start + header_size, size - header_size);
  return TRUE;
}

gboolean mp4_box_is(const Mp4Box *box, const char *type) {
  return memcmp(box->start + 4, type, 4) == 0;
}

gboolean mp4_box_find(const Mp4Box *parent, const char *path, Mp4Box *found) {
  GstByteReader children = parent->body;
  for (Mp4Box child; mp4_box_next(&children, &child);) {
    if (!mp4_box_is(&child, path))
      continue;
    if (path[4] == '/')
      return mp4_box_find(&child, path + 5, found);
    *found = child;
    return TRUE;
  }
  return FALSE;
}

guint mp4_box_open(GByteArray *out, const void *type) {
  mp4_put(out, 0, 4);
  g_byte_array_append(out, type, 4);
  return out->len - 8;
}

void mp4_box_close(GByteArray *out, guint start) {
  mp4_set(out->data + start, out->len - start, 4);
}
