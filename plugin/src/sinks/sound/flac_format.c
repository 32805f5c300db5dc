/* FLAC that is copied. Its first header may not say how long it is, or may tell of a longer file.
 */
#include "file_format.h"

#include "common/bytes.h"

#include <string.h>

enum { STREAM_INFO = 34, COUNT_AT = 18, MD5_AT = 26, LAST_BLOCK = 0x80, SEEK_TABLE = 3 };

typedef struct {
  guint64 samples;
} Flac;

static guint samples_in_frame(const guint8 *data, gsize size) {
  guint code = data[2] >> 4, after_number = 5;
  for (guint lead = data[4]; (lead & 0xc0) == 0xc0; lead <<= 1)
    after_number++;
  if (code == 6 || code == 7)
    return after_number + 2 <= size ? read_be(data + after_number, code - 5) + 1 : 0;
  return code >= 8 ? 256u << (code - 8) : code >= 2 ? 576u << (code - 2) : 192;
}

/* Headers come as packets too, and are taken from the caps instead. */
static gboolean add(gpointer state, const guint8 *data, gsize size, G_GNUC_UNUSED guint64 offset) {
  if (size < 6 || read_be(data, 2) >> 1 != 0x7ffc)
    return FALSE;
  ((Flac *)state)->samples += samples_in_frame(data, size);
  return TRUE;
}

static void append(GByteArray *out, const GValue *buffer, gsize from) {
  gsize size = gst_buffer_get_size(gst_value_get_buffer(buffer)), before = out->len;
  g_byte_array_set_size(out, before + size - MIN(from, size));
  gst_buffer_extract(gst_value_get_buffer(buffer), from, out->data + before, out->len - before);
}

static GByteArray *header(gpointer state, const GstStructure *caps, const SoundTotals *totals) {
  enum { OGG_PREFIX = 9, COUNT_BITS = 36 };
  const GValue *blocks = gst_structure_get_value(caps, "streamheader");
  if (!blocks || !GST_VALUE_HOLDS_ARRAY(blocks) || gst_value_array_get_size(blocks) == 0)
    return NULL;
  g_autoptr(GByteArray) out = g_byte_array_new();
  append(out, gst_value_array_get_value(blocks, 0), OGG_PREFIX);
  if (out->len != 8 + STREAM_INFO || memcmp(out->data, "fLaC", 4) != 0)
    return NULL;
  guint last = 4;
  for (guint i = 1; i < gst_value_array_get_size(blocks); i++) {
    guint start = out->len;
    append(out, gst_value_array_get_value(blocks, i), 0);
    /* Its places may not be those of this file. */
    if (out->len < start + 4 || (out->data[start] & ~LAST_BLOCK) == SEEK_TABLE) {
      g_byte_array_set_size(out, start);
      continue;
    }
    out->data[last] &= ~LAST_BLOCK;
    last = start;
  }
  out->data[last] |= LAST_BLOCK;

  guint64 stated = read_be(out->data + COUNT_AT, 8);
  guint64 samples =
      totals && ((Flac *)state)->samples >> COUNT_BITS == 0 ? ((Flac *)state)->samples : 0;
  guint64 field = stated >> COUNT_BITS << COUNT_BITS | samples, stored = GUINT64_TO_BE(field);
  memcpy(out->data + COUNT_AT, &stored, 8);
  if (field != stated)
    memset(out->data + MD5_AT, 0, 16);
  return g_steal_pointer(&out);
}

const SoundFileFormat FLAC_FORMAT = {"audio/x-flac", sizeof(Flac), add, header, 1};
