/* WAV, which becomes RF64 if it passes 4 GB. A JUNK chunk keeps room for the larger sizes. */
#include "file_format.h"

enum { PCM = 1, EXTENSIBLE = 0xfffe, LARGE_SIZES = 28 };

static void put(GByteArray *out, guint64 value, guint bytes) {
  value = GUINT64_TO_LE(value);
  g_byte_array_append(out, (guint8 *)&value, bytes);
}

static void put_chunk(GByteArray *out, const gchar *type, guint32 size) {
  g_byte_array_append(out, (const guint8 *)type, 4);
  put(out, size, 4);
}

/* GStreamer has a second bass speaker before those at the sides, and its later places differ. */
static guint32 speakers_of(const GstStructure *caps, gint channels) {
  guint64 mask = 0;
  gst_structure_get(caps, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
  return channels == 1 ? 0x4 : mask & ~0xdff ? 0 : (mask & 0x1ff) | (mask & 0xc00) >> 1;
}

static GByteArray *header(G_GNUC_UNUSED gpointer state, const GstStructure *caps,
                          const SoundTotals *totals) {
  static const guint8 PCM_GUID[] = {1,    0, 0, 0,    0, 0,    0x10, 0,
                                    0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71};
  gint rate = 0, channels = 1;
  gst_structure_get_int(caps, "rate", &rate);
  gst_structure_get_int(caps, "channels", &channels);
  guint bits = g_strcmp0(gst_structure_get_string(caps, "format"), "S24LE") == 0 ? 24 : 16;
  guint block = channels * bits / 8, format_size = channels > 2 ? 40 : 16;
  guint64 bytes = totals ? totals->bytes : 0;
  guint64 whole = 4 + 8 + LARGE_SIZES + 8 + format_size + 8 + GST_ROUND_UP_2(bytes);
  gboolean is_large = whole >= G_MAXUINT32, is_stated = totals && !is_large;

  GByteArray *out = g_byte_array_new();
  put_chunk(out, is_large ? "RF64" : "RIFF", is_stated ? whole : G_MAXUINT32);
  g_byte_array_append(out, (const guint8 *)"WAVE", 4);
  put_chunk(out, is_large ? "ds64" : "JUNK", LARGE_SIZES);
  put(out, is_large ? whole : 0, 8);
  put(out, is_large ? bytes : 0, 8);
  put(out, is_large ? bytes / block : 0, 8);
  put(out, 0, 4); /* the count of other large chunks */
  put_chunk(out, "fmt ", format_size);
  put(out, channels > 2 ? EXTENSIBLE : PCM, 2);
  put(out, channels, 2);
  put(out, rate, 4);
  put(out, (guint64)rate * block, 4);
  put(out, block, 2);
  put(out, bits, 2);
  if (channels > 2) {
    put(out, format_size - 18, 2);
    put(out, bits, 2);
    put(out, speakers_of(caps, channels), 4);
    g_byte_array_append(out, PCM_GUID, sizeof PCM_GUID);
  }
  put_chunk(out, "data", is_stated ? bytes : G_MAXUINT32);
  return out;
}

const SoundFileFormat WAV_FORMAT = {.media_type = "audio/x-raw", .header = header, .alignment = 2};
