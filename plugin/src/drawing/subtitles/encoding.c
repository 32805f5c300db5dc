#include "encoding.h"

#include <string.h>

#define REPLACEMENT 0xfffd
/* No word of a Western language has this many letters in a row that ASCII lacks. */
#define FOREIGN_RUN 4

/* Where Windows-1252 differs from Latin-1: 0x80 to 0x9f. */
static const gunichar2 WINDOWS[] = u"€\xfffd‚ƒ„…†‡ˆ‰Š‹Œ\xfffdŽ\xfffd\xfffd‘’“”•–—˜™š›œ\xfffdžŸ";

static gunichar unit_at(const guint8 *bytes, guint width, gboolean big_endian) {
  gunichar unit = 0;
  for (guint i = 0; i < width; i++)
    unit = unit << 8 | bytes[big_endian ? i : width - 1 - i];
  return unit;
}

static void append(GString *text, gunichar letter) {
  /* Files that were joined have a byte order mark at each seam, and DOS ends one with 0x1a. */
  if (letter != 0 && letter != 0xfeff && letter != 0x1a)
    g_string_append_unichar(text, g_unichar_validate(letter) ? letter : REPLACEMENT);
}

static void decode_wide(GString *text, const guint8 *bytes, gsize size, guint width,
                        gboolean big_endian) {
  for (gsize at = 0; at + width <= size; at += width) {
    gunichar letter = unit_at(bytes + at, width, big_endian);
    gunichar low = width == 2 && at + 4 <= size ? unit_at(bytes + at + 2, 2, big_endian) : 0;
    if (letter >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10) {
      letter = 0x10000 + ((letter & 0x3ff) << 10 | (low & 0x3ff));
      at += 2;
    }
    append(text, letter);
  }
}

/* The length of the UTF-8 letter that starts here and is not ASCII, or 0. */
static gsize utf8_length(const guint8 *bytes, gsize left) {
  gunichar letter = g_utf8_get_char_validated((const gchar *)bytes, left);
  return letter >= 0x80 && g_unichar_validate(letter) ? g_unichar_to_utf8(letter, NULL) : 0;
}

/* UTF-8 that another editor has added to has a few bytes of Windows-1252, which are read as that.
 */
static gboolean is_mostly_utf8(const guint8 *bytes, gsize size) {
  gssize balance = 0;
  for (gsize at = 0, length; at < size; at += MAX(length, 1)) {
    length = utf8_length(bytes + at, size - at);
    balance += length > 0 ? 1 : bytes[at] >= 0x80 ? -1 : 0;
  }
  return balance >= 0;
}

/* Says whether it looks like another encoding. */
static gboolean decode_narrow(GString *text, const guint8 *bytes, gsize size) {
  gboolean is_utf8 = is_mostly_utf8(bytes, size);
  gsize run = 0, odd = 0, high = 0;
  for (gsize at = 0, length; at < size; at += MAX(length, 1)) {
    guint8 byte = bytes[at];
    length = is_utf8 ? utf8_length(bytes + at, size - at) : 0;
    append(text, length > 0                    ? g_utf8_get_char((const gchar *)bytes + at)
                 : byte >= 0x80 && byte < 0xa0 ? WINDOWS[byte - 0x80]
                                               : byte);
    run = length == 0 && byte >= 0x80 ? run + 1 : 0;
    high += run > 0;
    /* Central European letters come out as signs, such as ³ and ¹, in the middle of words. */
    gboolean is_sign =
        run > 0 && byte > 0xa0 && byte < 0xc0 && !strchr("\xad\xb4\xb7\xb0\xba\xaa", byte);
    odd += run >= FOREIGN_RUN || (is_sign && at > 0 && at + 1 < size &&
                                  g_ascii_isalpha(bytes[at - 1]) && g_ascii_isalpha(bytes[at + 1]));
  }
  return odd * 20 > high;
}

/* A file that went twice through a change to Windows' line ends has \r\r\n. */
static void mend_line_ends(gchar *text) {
  gchar *to = text;
  for (const gchar *from = text; *from;) {
    gsize returns = strspn(from, "\r");
    gboolean is_one = returns <= 2 && from[returns] == '\n';
    if (returns == 0)
      *to++ = *from++;
    else if (!is_one)
      to = (gchar *)memset(to, '\n', returns) + returns;
    from += returns;
  }
  *to = '\0';
}

gchar *encoding_decode(const guint8 *bytes, gsize size, gboolean *is_doubtful) {
  /* Times are ASCII, so wide text shows in its zero bytes even where it has no mark. */
  gsize zeros[4] = {0}, sample = MIN(size, 64);
  for (gsize at = 0; at < sample; at++)
    zeros[at % 4] += bytes[at] == 0;
  gsize even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
  gunichar mark = size >= 2 ? unit_at(bytes, 2, TRUE) : 0;
  GString *text = g_string_sized_new(size);
  *is_doubtful = FALSE;
  if (even + odd > sample * 5 / 8)
    decode_wide(text, bytes, size, 4, zeros[0] > zeros[3]);
  else if (mark == 0xfeff || mark == 0xfffe)
    decode_wide(text, bytes, size, 2, mark == 0xfeff);
  else if (even + odd > sample / 4)
    decode_wide(text, bytes, size, 2, even > odd);
  else
    *is_doubtful = decode_narrow(text, bytes, size);
  mend_line_ends(text->str);
  return g_string_free(text, FALSE);
}
