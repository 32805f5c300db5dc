/* What is known of the times that each demuxer, or parser of bare sound, gives its packets. */
#pragma once

#include <gst/gst.h>

typedef enum {
  READER_TIMES = 1 << 0,          /* they are exact, so packets can be passed over undecoded */
  READER_SEEKS = 1 << 1,          /* and stay so after a seek in a file that it pulls */
  READER_SEEKS_PUSHED = 1 << 2,   /* or that is pushed into it */
  READER_KEEPS_STAMPS = 1 << 3,   /* a packet has one timestamp, however it was reached */
  READER_HAS_EDITS = 1 << 4,      /* its segments hide packets */
  READER_LACKS_DTS = 1 << 5,      /* any decoding times are a parser's guesses */
  READER_LACKS_PTS = 1 << 6,      /* its times are those of decoding */
  READER_COUNTS_SAMPLES = 1 << 7, /* those of sound are not rounded */
  READER_STARTS_LATE = 1 << 8,    /* its segment may start before every track */
  READER_TIMES_ONLY_RAW = 1 << 9  /* those of coded sound come from a header's rate of bytes */
} ReaderTraits;

/* Whether an element is one that gives packets their times. If so, `traits` are set. */
gboolean reader_traits(GstElement *element, ReaderTraits *traits);

/* Whether a seek would be exact, and done by the time that the call returns. */
gboolean reader_can_seek(GstElement *reader, ReaderTraits traits);
