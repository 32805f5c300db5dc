/* The frames of MP3, and the silent first one that says how many follow: Xing's header, with LAME's
 * count of the samples that the encoder added. */
#pragma once

#include <gst/gst.h>

/* A decoder's output lags by this many samples, which LAME's counts leave out. */
#define MP3_DECODER_DELAY 529

/* The bytes from the start of a frame in which all of a header lies. */
#define XING_LONGEST 194
#define XING_PLACES 100

typedef struct {
  guint rate, samples; /* a second, and in this frame */
  guint size;
  guint body; /* where what follows its side information starts */
} Mp3Frame;

/* FALSE unless these are the first four bytes of a frame of layer 3, with a stated bit rate. */
gboolean mp3_frame_read(guint32 header, Mp3Frame *frame);

typedef struct {
  guint32 frames; /* after this one, or 0 if that is not known */
  guint lame;     /* where LAME's part starts, or 0 if there is none */
  guint delay, padding;
} Xing;

/* FALSE unless the frame that starts at `data` is such a header. */
gboolean xing_read(const guint8 *data, gsize size, Mp3Frame *frame, Xing *xing);
