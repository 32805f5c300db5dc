/* The NAL units of an H.264 or H.265 packet. `length_size` is the size of the length before each
 * unit, or 0 where start codes part them. */
#pragma once

#include <gst/gst.h>

typedef struct {
  const guint8 *data; /* from the unit's header on; never empty */
  gsize size;
} Nal;

typedef struct {
  const guint8 *next;
  const guint8 *end;
  guint length_size;
} NalReader;

/* Finds the next unit. FALSE at the end of the packet, or at a length that does not fit in it. */
gboolean nal_read(NalReader *reader, Nal *nal);

/* The unit's first `limit` bytes, without their emulation prevention. */
GByteArray *nal_unescape(const Nal *nal, gsize limit);

/* Appends an unescaped unit to a packet, with its length or start code. */
void nal_append(GByteArray *packet, guint length_size, const guint8 *data, gsize size);

/* Takes the bytes of a packet, and gives them as a buffer. */
GstBuffer *nal_packet(GByteArray *bytes);
