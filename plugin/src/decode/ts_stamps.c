#include "ts_stamps.h"

#include "common/bytes.h"

#include <string.h>

enum { PACKET = 188, WIDEST = 208, SYNC = 0x47 };
/* Stamps are kept until the demuxer gives their packets, and it may give none. */
enum { MOST_STAMPS = 1 << 16 };

static gint64 time_at(const guint8 *field) {
  return (gint64)(field[0] >> 1 & 7) << 30 | read_be(field + 1, 2) >> 1 << 15 |
         read_be(field + 3, 2) >> 1;
}

/* The stamp of the track's packet that starts in this one, or NULL. */
static TsStamp *stamp_in(const guint8 *packet) {
  enum { DAMAGED = 0x80, STARTS = 0x40, HAS_FIELD = 0x20, HAS_PAYLOAD = 0x10, HEADER = 9 };
  if ((packet[1] & (DAMAGED | STARTS)) != STARTS || !(packet[3] & HAS_PAYLOAD))
    return NULL;
  gsize at = packet[3] & HAS_FIELD ? 5 + packet[4] : 4;
  if (at + HEADER > PACKET)
    return NULL;
  const guint8 *header = packet + at;
  gsize fields = header[8], payload = at + HEADER + fields;
  if (read_be(header, 3) != 1 || header[6] >> 6 != 2 || payload > PACKET)
    return NULL;
  TsStamp *stamp = g_new0(TsStamp, 1);
  stamp->stream = read_be(packet + 1, 2) & 0x1fff;
  stamp->is_sound = header[3] >> 5 == 6;
  stamp->size = MAX((gint)read_be(header + 4, 2) - 3 - (gint)fields, 0);
  stamp->timed = header[7] & 0x80 && fields >= 5;
  if (stamp->timed) {
    stamp->shown = time_at(header + HEADER);
    stamp->decoded = header[7] & 0x40 && fields >= 10 ? time_at(header + HEADER + 5) : stamp->shown;
  }
  stamp->start_size = PACKET - payload;
  memcpy(stamp->start, packet + payload, stamp->start_size);
  return stamp;
}

/* Blu-ray discs, camcorders and receivers put more bytes between packets. It is 0 for no packet. */
static gsize stride_at(const guint8 *bytes) {
  static const gsize STRIDES[] = {PACKET, 192, 204, WIDEST};
  for (guint i = 0; *bytes == SYNC && i < G_N_ELEMENTS(STRIDES); i++)
    if (bytes[STRIDES[i]] == SYNC && bytes[2 * STRIDES[i]] == SYNC)
      return STRIDES[i];
  return 0;
}

/* Gives the number of bytes that it is done with. */
static gsize read_packets(TsStamps *reader, const guint8 *bytes, gsize size) {
  gsize at = reader->padding;
  while (at + (reader->stride ? PACKET : 2 * WIDEST + 1) <= size) {
    if (!reader->stride) {
      reader->stride = stride_at(bytes + at);
      at += !reader->stride;
    } else if (bytes[at] != SYNC) {
      reader->stride = 0;
    } else {
      TsStamp *stamp = stamp_in(bytes + at);
      if (stamp)
        g_queue_push_tail(&reader->stamps, stamp);
      at += reader->stride;
    }
  }
  reader->padding = at - MIN(at, size);
  return MIN(at, size);
}

static void keep_last(TsStamps *reader, guint count) {
  while (reader->stamps.length > count)
    g_free(g_queue_pop_head(&reader->stamps));
}

void ts_stamps_read(TsStamps *reader, GstBuffer *bytes) {
  guint64 offset = GST_BUFFER_OFFSET(bytes);
  if (offset != GST_BUFFER_OFFSET_NONE && offset != reader->offset) {
    ts_stamps_clear(reader);
    ts_stamps_init(reader);
    reader->offset = offset;
  }
  reader->offset += gst_buffer_get_size(bytes);
  gst_adapter_push(reader->unread, gst_buffer_ref(bytes));
  gsize size = gst_adapter_available(reader->unread);
  if (size == 0)
    return;
  gsize done = read_packets(reader, gst_adapter_map(reader->unread, size), size);
  gst_adapter_unmap(reader->unread);
  gst_adapter_flush(reader->unread, done);
  keep_last(reader, MOST_STAMPS);
}

void ts_stamps_init(TsStamps *reader) {
  *reader = (TsStamps){.unread = gst_adapter_new()};
}

void ts_stamps_clear(TsStamps *reader) {
  keep_last(reader, 0);
  g_clear_object(&reader->unread);
}
