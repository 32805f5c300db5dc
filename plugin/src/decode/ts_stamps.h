/* Reads the times that the packets of a transport stream's tracks (its PES packets) carry. */
#pragma once

#include <gst/base/gstadapter.h>

/* Times are in ticks of this clock, and start again at TS_WRAP. */
#define TS_SECOND G_GINT64_CONSTANT(90000)
#define TS_WRAP (G_GINT64_CONSTANT(1) << 33)

typedef struct {
  guint stream;             /* its PID */
  gboolean timed, is_sound; /* some sound does not say that it is */
  gint64 shown, decoded;    /* the same, unless it gives both */
  guint size;               /* of its payload, or 0 if it does not say */
  guint8 start[184];        /* its first bytes, by which it is known again */
  guint start_size;
} TsStamp;

typedef struct {
  GQueue stamps; /* of TsStamp, in the order of the file, to be freed with g_free() */
  GstAdapter *unread;
  guint64 offset; /* of the next byte, if none is skipped */
  gsize stride;   /* from packet to packet, or 0 while they are being looked for */
  gsize padding;  /* what is still to come before the next packet */
} TsStamps;

void ts_stamps_init(TsStamps *reader);
void ts_stamps_clear(TsStamps *reader);

/* Adds the stamps in the next bytes. Bytes from elsewhere in the file start the list afresh. */
void ts_stamps_read(TsStamps *reader, GstBuffer *bytes);
