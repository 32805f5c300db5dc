/* MP3, whose header is a silent frame: see sound/xing.h. */
#include "file_format.h"

#include "common/bytes.h"
#include "sound/xing.h"

#include <string.h>

#define BIT_RATE 0xf000u
#define MOST_MARKS 512
#define MOST_PADDING 0xfff

typedef struct {
  guint32 first; /* the header of the first frame of sound */
  gboolean varies;
  Xing given; /* the header that it came with, if it is copied */
  guint64 frames;
  guint16 crc;
  guint64
      marks[MOST_MARKS]; /* the offset of every frame whose number is a multiple of 2^`spread` */
  guint spread;
} Mp3;

static guint16 crc_of(guint16 crc, const guint8 *data, gsize size) {
  for (gsize i = 0; i < size; i++) {
    crc ^= data[i];
    for (guint bit = 0; bit < 8; bit++)
      crc = crc >> 1 ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

static void mark(Mp3 *self, guint64 offset) {
  if (self->frames >> self->spread == MOST_MARKS) {
    for (guint i = 0; i < MOST_MARKS / 2; i++)
      self->marks[i] = self->marks[2 * i];
    self->spread++;
  }
  if (self->frames % (G_GUINT64_CONSTANT(1) << self->spread) == 0)
    self->marks[self->frames >> self->spread] = offset;
  self->frames++;
}

static gboolean add(gpointer state, const guint8 *data, gsize size, guint64 offset) {
  Mp3 *self = state;
  Mp3Frame frame;
  if (self->frames == 0 && xing_read(data, size, &frame, &self->given))
    return FALSE;
  /* An encoder's last packet may hold several frames. */
  for (gsize at = 0; at + 4 <= size && mp3_frame_read(read_be(data + at, 4), &frame);
       at += frame.size) {
    guint32 header = read_be(data + at, 4);
    self->first = self->first ? self->first : header;
    self->varies |= ((header ^ self->first) & BIT_RATE) != 0;
    mark(self, offset + at);
  }
  self->crc = crc_of(self->crc, data, size);
  return TRUE;
}

static void set(guint8 *field, guint64 value, guint bytes) {
  while (bytes-- > 0)
    *field++ = value >> 8 * bytes;
}

/* The delay and the padding, as LAME stores them. FALSE if they are not known. */
static gboolean added_samples(const Mp3 *self, Mp3Frame frame, const SoundTotals *totals,
                              guint *counts) {
  if (totals->delay == 0 || !GST_CLOCK_TIME_IS_VALID(totals->length)) {
    *counts =
        self->given.delay << 12 | (self->frames == self->given.frames ? self->given.padding : 0);
    return self->given.lame > 0;
  }
  gint64 padding = self->frames * frame.samples - totals->delay -
                   gst_util_uint64_scale_round(totals->length, frame.rate, GST_SECOND);
  *counts = totals->delay << 12 | CLAMP(padding, 0, MOST_PADDING);
  return TRUE;
}

static void describe(const Mp3 *self, guint8 *data, Mp3Frame frame, const SoundTotals *totals) {
  enum { FLAGS = 4, FRAMES = 8, BYTES = 12, PLACES = 16, LAME = 120 };
  enum { COUNTS = LAME + 21, MUSIC_BYTES = LAME + 28, MUSIC_CRC = LAME + 32, CRC = LAME + 34 };
  guint8 *body = data + frame.body;
  guint64 whole = frame.size + totals->bytes;
  memcpy(body, self->varies ? "Xing" : "Info", 4);
  set(body + FLAGS, 0xf, 4);
  set(body + FRAMES, self->frames, 4);
  set(body + BYTES, MIN(whole, G_MAXUINT32), 4);
  for (guint i = 1; i < XING_PLACES; i++) {
    guint64 offset = self->marks[self->frames * i / XING_PLACES >> self->spread];
    body[PLACES + i] = (frame.size + offset) * 256 / whole;
  }
  guint counts;
  if (!added_samples(self, frame, totals, &counts))
    return;
  memcpy(body + LAME, "LAME3.100", 9);
  set(body + COUNTS, counts, 3);
  set(body + MUSIC_BYTES, MIN(whole, G_MAXUINT32), 4);
  set(body + MUSIC_CRC, self->crc, 2);
  set(body + CRC, crc_of(0, data, frame.body + CRC), 2);
}

static GByteArray *header(gpointer state, G_GNUC_UNUSED const GstStructure *caps,
                          const SoundTotals *totals) {
  enum { NO_CRC = 0x10000, PADDED = 0x200, NEXT_BIT_RATE = 0x1000 };
  const Mp3 *self = state;
  guint32 header = (self->first | NO_CRC) & ~PADDED;
  Mp3Frame frame;
  gboolean is_frame;
  while ((is_frame = mp3_frame_read(header, &frame)) && frame.size < XING_LONGEST)
    header += NEXT_BIT_RATE;
  if (!is_frame)
    return NULL;
  GByteArray *out = g_byte_array_new_take(g_malloc0(frame.size), frame.size);
  set(out->data, header, 4);
  if (totals)
    describe(self, out->data, frame, totals);
  return out;
}

const SoundFileFormat MP3_FORMAT = {"audio/mpeg", sizeof(Mp3), add, header, 1};
