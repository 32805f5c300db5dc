/* A kind of sound file that is a header and then its packets. The header is written twice: first
 * for a length that is not known, so that a recording which is killed plays, and again at the end.
 */
#pragma once

#include <gst/gst.h>

/* All that is known of a file's sound once it has ended. */
typedef struct {
  guint64 bytes;       /* after the header */
  GstClockTime length; /* of what went into its encoder, or none */
  guint delay;         /* the samples that the encoder put before that */
} SoundTotals;

typedef struct {
  const gchar *media_type;
  gsize state_size; /* the state starts as zeros */
  /* Looks at the next packet. FALSE for one that is to be left out. */
  gboolean (*add)(gpointer state, const guint8 *data, gsize size, guint64 offset);
  /* The header, of one size with `totals` and with NULL. It is NULL if `caps` will not do. */
  GByteArray *(*header)(gpointer state, const GstStructure *caps, const SoundTotals *totals);
  guint alignment; /* the file's size is a multiple of this */
} SoundFileFormat;

extern const SoundFileFormat WAV_FORMAT, MP3_FORMAT, FLAC_FORMAT;
