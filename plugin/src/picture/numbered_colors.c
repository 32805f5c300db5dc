#include "numbered_colors.h"

#include "common/bytes.h"
#include "sinks/mp4/mp4_box.h"

#include <math.h>
#include <string.h>

enum { PRIMARIES_BT2020 = 9, PRIMARIES_DISPLAY_P3 = 12, TRANSFER_PQ = 16, TRANSFER_HLG = 18 };

NumberedColors numbered_colors_of_png(const guint8 *data, gsize size) {
  /* After the signature, each chunk has its length, its name, its data and a checksum. */
  for (guint64 at = 8; at + 12 <= size; at += 12 + read_be(data + at, 4)) {
    if (memcmp(data + at + 4, "IDAT", 4) == 0)
      break;
    if (memcmp(data + at + 4, "cICP", 4) == 0)
      return (NumberedColors){data[at + 8], data[at + 9]};
  }
  return (NumberedColors){0};
}

/* The colours of the property at `place`, counted from 1, if that is what it holds. */
static NumberedColors colors_at(Mp4Box properties, guint place) {
  Mp4Box box;
  while (place > 0 && mp4_box_next(&properties.body, &box)) {
    if (--place == 0 && mp4_box_is(&box, "colr") &&
        mp4_take(&box.body, 4) == read_be((const guint8 *)"nclx", 4)) {
      guint primaries = mp4_take(&box.body, 2);
      return (NumberedColors){primaries, mp4_take(&box.body, 2)};
    }
  }
  return (NumberedColors){0};
}

/* Thumbnails and gain maps have colours of their own, so the main item's list is followed. */
NumberedColors numbered_colors_of_heif(const guint8 *data, gsize size) {
  Mp4Box file, meta, primary, properties, lists;
  gst_byte_reader_init(&file.body, data, MIN(size, G_MAXUINT));
  if (!mp4_box_find(&file, "meta", &meta) || !gst_byte_reader_skip(&meta.body, 4) ||
      !mp4_box_find(&meta, "pitm", &primary) || !mp4_box_find(&meta, "iprp/ipco", &properties) ||
      !mp4_box_find(&meta, "iprp/ipma", &lists))
    return (NumberedColors){0};
  guint id_size = mp4_take(&primary.body, 4) >> 24 ? 4 : 2;
  guint64 main_item = mp4_take(&primary.body, id_size), flags = mp4_take(&lists.body, 4);
  guint64 items = mp4_take(&lists.body, 4);
  for (; items > 0 && gst_byte_reader_get_remaining(&lists.body) > 0; items--) {
    guint64 item = mp4_take(&lists.body, flags >> 24 ? 4 : 2);
    for (guint count = mp4_take(&lists.body, 1); count > 0; count--) {
      guint place = flags & 1 ? mp4_take(&lists.body, 2) & 0x7fff : mp4_take(&lists.body, 1) & 0x7f;
      NumberedColors colors =
          item == main_item ? colors_at(properties, place) : (NumberedColors){0};
      if (colors.primaries)
        return colors;
    }
    if (item == main_item)
      break;
  }
  return (NumberedColors){0};
}

gboolean numbered_colors_are_hdr(NumberedColors colors) {
  return colors.transfer == TRANSFER_PQ || colors.transfer == TRANSFER_HLG;
}

/* Adds a tag to the table at `entry`, and its type and numbers to the end of the profile. */
static void add_tag(GByteArray *profile, guint entry, const gchar *name, const gchar *type,
                    const gdouble *numbers, guint count) {
  guint start = profile->len;
  g_byte_array_append(profile, (const guint8 *)type, 4);
  mp4_put(profile, 0, 4);
  if (g_str_equal(type, "para"))
    mp4_put(profile, 3 << 16, 4); /* the form of sRGB's formula */
  for (guint i = 0; i < count; i++)
    mp4_put(profile, (guint32)(gint32)lround(numbers[i] * 65536), 4);
  memcpy(profile->data + entry, name, 4);
  mp4_set(profile->data + entry + 4, start, 4);
  mp4_set(profile->data + entry + 8, profile->len - start, 4);
}

/* The curves of video are shown as sRGB's is, as browsers show them. */
GBytes *numbered_colors_profile(NumberedColors colors) {
  enum { HEADER = 128, TAGS = 6, ENTRY = 12 };
  static const gdouble CURVE[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  /* Red, green and blue in XYZ, under the white that all profiles share. */
  static const gdouble P3[3][3] = {
      {0.5151, 0.2412, -0.0011}, {0.2920, 0.6922, 0.0419}, {0.1571, 0.0666, 0.7841}};
  static const gdouble BT2020[3][3] = {
      {0.6734, 0.2790, -0.0019}, {0.1657, 0.6753, 0.0300}, {0.1251, 0.0456, 0.7969}};
  if (numbered_colors_are_hdr(colors) ||
      (colors.primaries != PRIMARIES_DISPLAY_P3 && colors.primaries != PRIMARIES_BT2020))
    return NULL;
  guint8 header[HEADER + 4 + TAGS * ENTRY] = {[8] = 4, [HEADER + 3] = TAGS};
  memcpy(header + 12, "mntrRGB XYZ ", 12);
  memcpy(header + 36, "acsp", 4);
  GByteArray *profile = g_byte_array_append(g_byte_array_new(), header, sizeof header);
  for (guint i = 0, entry = HEADER + 4; i < 3; i++, entry += 2 * ENTRY) {
    add_tag(profile, entry, &"rXYZgXYZbXYZ"[4 * i], "XYZ ",
            colors.primaries == PRIMARIES_BT2020 ? BT2020[i] : P3[i], 3);
    add_tag(profile, entry + ENTRY, &"rTRCgTRCbTRC"[4 * i], "para", CURVE, G_N_ELEMENTS(CURVE));
  }
  mp4_set(profile->data, profile->len, 4);
  return g_byte_array_free_to_bytes(profile);
}
