/* Reads just enough of a profile to know sRGB's many copies by their numbers. */
#include "profile.h"

#include <math.h>
#include <string.h>

enum { SPACE_AT = 16, TAG_COUNT_AT = 128, TAGS_AT = 132, TAG_SIZE = 12, VALUES_AT = 12 };

typedef struct {
  const guint8 *data;
  gsize size;
} Span;

/* Empty where there is no such tag. */
static Span find_tag(Span profile, const gchar *name) {
  gsize count =
      MIN(GST_READ_UINT32_BE(profile.data + TAG_COUNT_AT), (profile.size - TAGS_AT) / TAG_SIZE);
  for (const guint8 *tag = profile.data + TAGS_AT; count > 0; count--, tag += TAG_SIZE) {
    gsize offset = GST_READ_UINT32_BE(tag + 4), size = GST_READ_UINT32_BE(tag + 8);
    if (memcmp(tag, name, 4) == 0 && offset <= profile.size && size <= profile.size - offset)
      return (Span){profile.data + offset, size};
  }
  return (Span){0};
}

static gboolean has_numbers(Span tag, gsize at, const gdouble *numbers, gsize count) {
  for (gsize i = 0; i < count; i++, at += 4)
    if (at + 4 > tag.size ||
        fabs((gint32)GST_READ_UINT32_BE(tag.data + at) / 65536.0 - numbers[i]) > 0.002)
      return FALSE;
  return TRUE;
}

static gdouble srgb_level(gdouble light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

/* As its formula, or as a table that keeps within a level of that. */
static gboolean is_srgb_curve(Span tag) {
  static const gdouble formula[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  if (tag.size < VALUES_AT)
    return FALSE;
  if (memcmp(tag.data, "para", 4) == 0)
    return GST_READ_UINT16_BE(tag.data + 8) == 3 && has_numbers(tag, VALUES_AT, formula, 5);
  gsize count = GST_READ_UINT32_BE(tag.data + 8);
  if (memcmp(tag.data, "curv", 4) != 0 || count < 16 || count > (tag.size - VALUES_AT) / 2)
    return FALSE;
  for (gsize i = 0; i < count; i += count / 16) {
    gdouble light = GST_READ_UINT16_BE(tag.data + VALUES_AT + 2 * i) / 65535.0;
    if (fabs(srgb_level(light) - (gdouble)i / (count - 1)) > 1.0 / 255)
      return FALSE;
  }
  return TRUE;
}

static gboolean is_srgb(Span profile) {
  static const struct {
    const gchar *primary, *curve;
    gdouble xyz[3];
  } colors[] = {{"rXYZ", "rTRC", {0.4361, 0.2225, 0.0139}},
                {"gXYZ", "gTRC", {0.3851, 0.7169, 0.0971}},
                {"bXYZ", "bTRC", {0.1431, 0.0606, 0.7141}}};
  for (gsize i = 0; i < G_N_ELEMENTS(colors); i++)
    if (!has_numbers(find_tag(profile, colors[i].primary), 8, colors[i].xyz, 3) ||
        !is_srgb_curve(find_tag(profile, colors[i].curve)))
      return FALSE;
  return TRUE;
}

gboolean profile_matters(GBytes *bytes, Channels channels) {
  Span profile;
  profile.data = g_bytes_get_data(bytes, &profile.size);
  if (profile.size < TAGS_AT)
    return FALSE;
  const guint8 *space = profile.data + SPACE_AT;
  if (channels == CHANNELS_CMYK)
    return memcmp(space, "CMYK", 4) == 0;
  if (channels == CHANNELS_GREY && memcmp(space, "GRAY", 4) == 0)
    return !is_srgb_curve(find_tag(profile, "kTRC"));
  return memcmp(space, "RGB ", 4) == 0 && !is_srgb(profile);
}
