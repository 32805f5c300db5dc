#include "nal.h"

#include <string.h>

/* The byte after the next 00 00 01, or NULL. */
static const guint8 *after_start_code(const guint8 *from, const guint8 *end) {
  while (end - from >= 3) {
    const guint8 *one = memchr(from + 2, 1, end - from - 2);
    if (!one)
      break;
    if (one[-1] == 0 && one[-2] == 0)
      return one + 1;
    from = one + 1;
  }
  return NULL;
}

static gboolean read_after_start_code(NalReader *reader, Nal *nal) {
  nal->data = after_start_code(reader->next, reader->end);
  if (!nal->data)
    return FALSE;
  const guint8 *following = after_start_code(nal->data, reader->end);
  reader->next = following ? following - 3 : reader->end;
  nal->size = reader->next - nal->data;
  while (nal->size > 0 && nal->data[nal->size - 1] == 0)
    nal->size--;
  return TRUE;
}

static gboolean read_after_length(NalReader *reader, Nal *nal) {
  if ((gsize)(reader->end - reader->next) < reader->length_size)
    return FALSE;
  nal->size = 0;
  for (guint i = 0; i < reader->length_size; i++)
    nal->size = nal->size << 8 | reader->next[i];
  nal->data = reader->next + reader->length_size;
  if (nal->size > (gsize)(reader->end - nal->data))
    return FALSE;
  reader->next = nal->data + nal->size;
  return TRUE;
}

gboolean nal_read(NalReader *reader, Nal *nal) {
  while (reader->length_size ? read_after_length(reader, nal) : read_after_start_code(reader, nal))
    if (nal->size > 0)
      return TRUE;
  return FALSE;
}

GByteArray *nal_unescape(const Nal *nal, gsize limit) {
  gsize size = MIN(nal->size, limit);
  GByteArray *plain = g_byte_array_set_size(g_byte_array_new(), size);
  guint length = 0, zeros = 0;
  for (gsize i = 0; i < size; i++) {
    if (zeros < 2 || nal->data[i] != 3)
      plain->data[length++] = nal->data[i];
    zeros = nal->data[i] == 0 ? zeros + 1 : 0;
  }
  return g_byte_array_set_size(plain, length);
}

void nal_append(GByteArray *packet, guint length_size, const guint8 *data, gsize size) {
  guint prefix_size = length_size ? length_size : 4, start = packet->len;
  g_byte_array_set_size(packet, start + prefix_size + size + size / 2 + 1);
  guint8 *unit = packet->data + start + prefix_size;
  guint length = 0, zeros = 0;
  for (gsize i = 0; i < size; i++) {
    if (zeros == 2 && data[i] <= 3) {
      unit[length++] = 3;
      zeros = 0;
    }
    unit[length++] = data[i];
    zeros = data[i] == 0 ? zeros + 1 : 0;
  }
  if (zeros > 0)
    unit[length++] = 3;
  guint32 prefix = GUINT32_TO_BE(length_size ? length : 1);
  memcpy(unit - prefix_size, (guint8 *)&prefix + 4 - prefix_size, prefix_size);
  g_byte_array_set_size(packet, start + prefix_size + length);
}

GstBuffer *nal_packet(GByteArray *bytes) {
  gsize size = bytes->len;
  return gst_buffer_new_wrapped(g_byte_array_free(bytes, FALSE), size);
}
