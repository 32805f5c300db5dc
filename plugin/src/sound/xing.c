#include "xing.h"

#include "common/bytes.h"

#include <string.h>

enum { MPEG_2_5, MPEG_2 = 2, MPEG_1 };

gboolean mp3_frame_read(guint32 header, Mp3Frame *frame) {
  static const guint RATES[] = {44100, 48000, 32000, 0};
  static const guint16 KBITS[2][16] = {
      {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
      {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
  };
  guint version = header >> 19 & 3, rate = RATES[header >> 10 & 3];
  gboolean is_first = version == MPEG_1, is_mono = (header >> 6 & 3) == 3;
  guint kbits = KBITS[is_first][header >> 12 & 15];
  if ((header & 0xffe60000) != 0xffe20000 || version == 1 || rate == 0 || kbits == 0)
    return FALSE;
  frame->rate = rate / (is_first ? 1 : version == MPEG_2 ? 2 : 4);
  frame->samples = is_first ? 1152 : 576;
  frame->size = frame->samples * 125 * kbits / frame->rate + (header >> 9 & 1);
  frame->body = 4 + (is_first ? (is_mono ? 17 : 32) : (is_mono ? 9 : 17));
  return TRUE;
}

gboolean xing_read(const guint8 *data, gsize size, Mp3Frame *frame, Xing *xing) {
  enum { LAME_COUNTS = 21 };
  static const guint FIELDS[] = {4, 4, XING_PLACES, 4}; /* frames, bytes, places and quality */
  if (size < 4 || !mp3_frame_read(read_be(data, 4), frame) || size < frame->body + 12)
    return FALSE;
  const guint8 *body = data + frame->body;
  if (memcmp(body, "Xing", 4) != 0 && memcmp(body, "Info", 4) != 0)
    return FALSE;
  guint flags = body[7], at = frame->body + 8;
  *xing = (Xing){.frames = flags & 1 ? read_be(data + at, 4) : 0};
  for (guint i = 0; i < G_N_ELEMENTS(FIELDS); i++)
    at += flags >> i & 1 ? FIELDS[i] : 0;
  if (at + LAME_COUNTS + 3 > size)
    return TRUE;
  /* FFmpeg writes the same counts under its own name. */
  const gchar *name = (const gchar *)data + at;
  if (g_ascii_strncasecmp(name, "LAME", 4) == 0 || strncmp(name, "Lav", 3) == 0) {
    xing->lame = at;
    xing->delay = read_be(data + at + LAME_COUNTS, 3) >> 12;
    xing->padding = read_be(data + at + LAME_COUNTS, 3) & 0xfff;
  }
  return TRUE;
}
