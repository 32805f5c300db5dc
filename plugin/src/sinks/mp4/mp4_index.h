/* Where every sample of a fragmented MP4 lies, gathered from its fragments. */
#pragma once

#include "mp4_box.h"

typedef struct {
  guint32 count, value;
} Mp4Run;

typedef struct {
  guint32 duration, size, flags;
} Mp4SampleDefaults;

typedef struct {
  guint32 id, timescale;
  Mp4SampleDefaults defaults;
  guint64 shift;        /* added to the muxer's times */
  guint64 start, end;   /* decoding times */
  gint64 shown_end;     /* when the last frame has been shown, on the same line of time */
  GArray *sizes;        /* of guint32, for each sample */
  GArray *keyframes;    /* of guint32 sample numbers, from 1; NULL while all are */
  GArray *durations;    /* of Mp4Run over samples */
  GArray *delays;       /* of Mp4Run over samples: presentation less decoding time */
  GArray *chunks;       /* of guint64 file offsets */
  GArray *chunk_counts; /* of Mp4Run over chunks: samples in each */
} Mp4Track;

typedef struct {
  guint8 *bytes;
  Mp4Box moov; /* the fragmented file's, in `bytes` */
  guint32 timescale;
  GPtrArray *tracks;
} Mp4Index;

/* NULL unless `moov` heads a fragmented file. */
Mp4Index *mp4_index_new(const Mp4Box *moov);
void mp4_index_free(Mp4Index *self);

/* mp4mux starts every track of a fragmented file at zero, so sound and picture that begin apart
 * would be out of step for good. This corrects the times in `moof`, in place, given when its first
 * sample is due. */
void mp4_index_retime(Mp4Index *self, Mp4Box *moof, GstClockTime due);

/* Adds the fragment whose `moof` is at `offset` in the file. FALSE if it is malformed. */
gboolean mp4_index_add(Mp4Index *self, const Mp4Box *moof, guint64 offset);

/* The track that a trak box of the index's moov describes. */
Mp4Track *mp4_index_track(const Mp4Index *self, const Mp4Box *trak);

/* The moov box of an ordinary MP4 with the same samples in the same places. */
GByteArray *mp4_index_to_moov(const Mp4Index *self);
