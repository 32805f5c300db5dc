#include "exif.h"

#include <string.h>

enum { TIFF_HEADER_SIZE = 8, TIFF_MAGIC = 42, ENTRY_SIZE = 12 };
enum { TAG_SUBFILE_TYPE = 0x00fe, TAG_ORIENTATION = 0x0112, SUBFILE_REDUCED = 1 };
enum { TYPE_SHORT = 3, TYPE_LONG = 4 };
enum { PNG_SIGNATURE_SIZE = 8, CHUNK_OVERHEAD = 12 };

static guint read16(const guint8 *at, gboolean big_endian) {
  return big_endian ? at[0] << 8 | at[1] : at[1] << 8 | at[0];
}

static guint32 read32(const guint8 *at, gboolean big_endian) {
  guint32 first = read16(at, big_endian), second = read16(at + 2, big_endian);
  return big_endian ? first << 16 | second : second << 16 | first;
}

/* The number that a tag of the first directory holds, or 0. */
static guint32 read_tag(const guint8 *data, gsize size, guint tag) {
  if (size < TIFF_HEADER_SIZE)
    return 0;
  gboolean big_endian = memcmp(data, "MM", 2) == 0;
  if ((!big_endian && memcmp(data, "II", 2) != 0) || read16(data + 2, big_endian) != TIFF_MAGIC)
    return 0;
  gsize directory = read32(data + 4, big_endian);
  if (directory > size - 2)
    return 0;

  gsize entries = MIN(read16(data + directory, big_endian), (size - directory - 2) / ENTRY_SIZE);
  for (gsize i = 0; i < entries; i++) {
    const guint8 *entry = data + directory + 2 + i * ENTRY_SIZE;
    if (read16(entry, big_endian) != tag)
      continue;
    guint type = read16(entry + 2, big_endian);
    return type == TYPE_SHORT  ? read16(entry + 8, big_endian)
           : type == TYPE_LONG ? read32(entry + 8, big_endian)
                               : 0;
  }
  return 0;
}

guint exif_orientation(const guint8 *data, gsize size) {
  if (size >= 6 && memcmp(data, "Exif\0", 5) == 0) {
    data += 6;
    size -= 6;
  }
  guint32 value = read_tag(data, size, TAG_ORIENTATION);
  return value <= 8 ? value : 0;
}

gboolean exif_starts_with_preview(const guint8 *data, gsize size) {
  return read_tag(data, size, TAG_SUBFILE_TYPE) & SUBFILE_REDUCED;
}

guint xmp_orientation(const guint8 *data, gsize size) {
  static const gchar name[] = "tiff:Orientation";
  for (gsize at = 0; at + sizeof name < size; at++) {
    if (memcmp(data + at, name, sizeof name - 1) != 0)
      continue;
    /* It is an attribute or an element. */
    for (at += sizeof name - 1; at + 2 < size && strchr("=\"'> \t\r\n", data[at]);)
      at++;
    return data[at] >= '1' && data[at] <= '8' && !g_ascii_isdigit(data[at + 1]) ? data[at] - '0'
                                                                                : 0;
  }
  return 0;
}

guint exif_orientation_of_png(const guint8 *data, gsize size) {
  static const gchar xmp_keyword[] = "XML:com.adobe.xmp";
  guint by_exif = 0, by_xmp = 0;
  for (gsize at = PNG_SIGNATURE_SIZE; at + CHUNK_OVERHEAD <= size;) {
    gsize length = read32(data + at, TRUE);
    const guint8 *type = data + at + 4;
    if (length > size - at - CHUNK_OVERHEAD || memcmp(type, "IEND", 4) == 0)
      break;
    if (memcmp(type, "eXIf", 4) == 0)
      by_exif = by_exif ? by_exif : exif_orientation(type + 4, length);
    else if (memcmp(type, "iTXt", 4) == 0 && length > sizeof xmp_keyword &&
             memcmp(type + 4, xmp_keyword, sizeof xmp_keyword) == 0)
      by_xmp = xmp_orientation(type + 4, length);
    at += length + CHUNK_OVERHEAD;
  }
  return by_exif ? by_exif : by_xmp;
}
