/* The base class of mediadecodebin and mediaurisrc: a bin round a stock decoder. */
#pragma once

#include "trim/trim.h"

typedef enum {
  GIVES_ALL,
  GIVES_SOUND,
  GIVES_SOUND_PACKETS,
  GIVES_COPIED_SOUND,
  GIVES_COPIED_VIDEO,
  GIVES_COPIES
} Gives;

typedef struct {
  GstBin parent;
  GstElement *decoder;   /* NULL if it is not installed */
  gint gives, has_sound; /* atomic */
  /* Held while pads are announced. RTSP's come on several threads, and the late links of a launch
   * description are not made for that. */
  GMutex lock;
  Trim *trim;
  gboolean trims, mends, is_mended, is_rtsp; /* set while stopped */
  /* Object lock. */
  GstClockTime start, end;
  gchar *audio_track;
  gboolean alpha;
  GPtrArray *offered;    /* the decoder's audio pads, until it has shown them all */
  GstPad *video, *audio; /* ours, which outlive the decoder's */
} GstMediaDecoder;

typedef GstBinClass GstMediaDecoderClass;

GType media_decoder_get_type(void);

/* Makes `self->decoder`. A subclass calls it once, from its init function. */
void media_decoder_wrap(GstMediaDecoder *self, const gchar *factory);
