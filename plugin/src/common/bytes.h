/* Reads numbers at any address. GStreamer's macros cast the pointer, which C allows only where it
 * is aligned. */
#pragma once

#include <glib.h>

static inline guint64 read_be(const guint8 *bytes, guint count) {
  guint64 value = 0;
  for (guint i = 0; i < count; i++)
    value = value << 8 | bytes[i];
  return value;
}

static inline guint64 read_le(const guint8 *bytes, guint count) {
  guint64 value = 0;
  for (guint i = count; i > 0; i--)
    value = value << 8 | bytes[i - 1];
  return value;
}
