#include "bits.h"

guint32 bits_read(BitReader *reader, guint count) {
  guint32 value = 0;
  for (; count > 0; count--, reader->position++) {
    if (reader->position / 8 >= reader->size) {
      reader->failed = TRUE;
      return 0;
    }
    value = value << 1 | (reader->data[reader->position / 8] >> (7 - reader->position % 8) & 1);
  }
  return value;
}

guint32 bits_read_ue(BitReader *reader) {
  guint zeros = 0;
  while (!bits_read(reader, 1)) {
    if (++zeros > 30) {
      reader->failed = TRUE;
      return 0;
    }
  }
  return (1u << zeros) - 1 + bits_read(reader, zeros);
}

gint32 bits_read_se(BitReader *reader) {
  guint32 code = bits_read_ue(reader);
  return code % 2 ? (gint32)(code / 2 + 1) : -(gint32)(code / 2);
}

void bits_write(BitWriter *writer, guint32 value, guint count) {
  while (count-- > 0) {
    if (writer->spare == 0) {
      g_byte_array_append(writer->bytes, &(guint8){0}, 1);
      writer->spare = 8;
    }
    writer->bytes->data[writer->bytes->len - 1] |= (value >> count & 1) << --writer->spare;
  }
}

void bits_write_ue(BitWriter *writer, guint32 value) {
  guint length = g_bit_storage(value + 1);
  bits_write(writer, 0, length - 1);
  bits_write(writer, value + 1, length);
}

void bits_write_se(BitWriter *writer, gint32 value) {
  bits_write_ue(writer, value > 0 ? 2 * value - 1 : -2 * value);
}

void bits_copy(BitWriter *writer, BitReader *reader, gsize end) {
  while (reader->position < end && !reader->failed)
    bits_write(writer, bits_read(reader, 1), 1);
}
