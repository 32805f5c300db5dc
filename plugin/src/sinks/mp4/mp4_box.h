/* Reading and writing the boxes of ISO/IEC 14496-12. */
#pragma once

#include <gst/base/gstbytereader.h>
#include <gst/gst.h>

typedef struct {
  const guint8 *start; /* of the header */
  gsize size;          /* with the header */
  GstByteReader body;
} Mp4Box;

/* Takes the next box. FALSE, with nothing taken, unless all of it is there. */
gboolean mp4_box_next(GstByteReader *reader, Mp4Box *box);
gboolean mp4_box_is(const Mp4Box *box, const char *type);

/* Finds a descendant by a path such as "mdia/mdhd". */
gboolean mp4_box_find(const Mp4Box *parent, const char *path, Mp4Box *found);

/* Takes a big-endian number of 4 or 8 bytes. Past the end it gives 0. */
guint64 mp4_take(GstByteReader *reader, guint bytes);
void mp4_set(guint8 *field, guint64 value, guint bytes);
void mp4_put(GByteArray *out, guint64 value, guint bytes);

/* Starts a box. Pass the result to mp4_box_close() after its contents. */
guint mp4_box_open(GByteArray *out, const void *type);
void mp4_box_close(GByteArray *out, guint start);
