/* Bit strings as H.264 writes them: most significant bit first, with Exp-Golomb numbers. */
#pragma once

#include <glib.h>

/* Reading past the end gives zeros and sets `failed`, so a parser checks once, when it is done. */
typedef struct {
  const guint8 *data;
  gsize size;
  gsize position; /* in bits */
  gboolean failed;
} BitReader;

guint32 bits_read(BitReader *reader, guint count);
guint32 bits_read_ue(BitReader *reader);
gint32 bits_read_se(BitReader *reader);

typedef struct {
  GByteArray *bytes;
  guint spare; /* unwritten bits in the last byte, which are zero */
} BitWriter;

/* Writes the lowest `count` bits of `value`, 32 at most. */
void bits_write(BitWriter *writer, guint32 value, guint count);
void bits_write_ue(BitWriter *writer, guint32 value);
void bits_write_se(BitWriter *writer, gint32 value);

/* Copies what the reader has before bit `end`. */
void bits_copy(BitWriter *writer, BitReader *reader, gsize end);
