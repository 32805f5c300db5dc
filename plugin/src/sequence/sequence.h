/* What the threads of a playing sequencesrc share.
 *
 * Each part runs in a pipeline of its own, whose threads put frames and samples on the part's
 * reels. One thread opens and closes the parts, and one for each output reads the reels. The reels
 * are also the delay that a crossfade needs, since a part's length is known only at its end.
 *
 * A "unit" is a frame of the output, or a sample where there is no picture. */
#pragma once

#include "common/frame_fitter.h"
#include "common/media_kind.h"
#include "reel.h"

typedef struct Sequence Sequence;

/* One track of a part. */
typedef struct {
  Reel reel;
  gboolean ended, flushing;
  /* The part's streaming thread. */
  GstPad *pad;
  GstSegment segment;
  GstCaps *caps;
  GstVideoInfo info;
  FrameFitter *fitter;
} Inlet;

typedef struct {
  Sequence *sequence;
  guint index;
  Inlet inlets[MEDIA_KINDS];
  gboolean open; /* its inlets take data */
  gboolean placed, ended;
  /* In units. The length grows until it has ended, and includes the fade from the part before. */
  guint64 start, fade, length;
  /* The thread that opens the parts. */
  GstElement *pipeline;
  gchar *label;
} Part;

typedef struct {
  gchar **parts;
  gboolean loop, live;
  gint width, height, fps_n, fps_d; /* 0 for the first part's */
  PictureFit fit;
  gint rate, channels;
  GstClockTime crossfade;
  guint hold;
} SequenceSettings;

struct Sequence {
  GstElement *element;
  SequenceSettings settings;
  gboolean gives[MEDIA_KINDS];
  guint group;
  GstBuffer *black; /* the video output's thread */

  /* All below, and the parts, are under the lock. Any change is broadcast. */
  GMutex lock;
  GCond changed;
  GstVideoInfo video; /* fixed once `has_format` is set */
  gboolean has_format;
  GQueue parts;
  guint64 settled;                /* units that no later part can change */
  gboolean complete;              /* `settled` is the whole length */
  guint64 positions[MEDIA_KINDS]; /* frames and samples read; all of them if nothing reads */
  gboolean playing, ending, closing;
  GstStructure *counts;
  GstElement *present; /* the pipeline of the part that is playing, which owns it */
};

/* The track whose frames or samples are the units. */
static inline MediaKind sequence_lead(const Sequence *self) {
  return self->gives[MEDIA_VIDEO] ? MEDIA_VIDEO : MEDIA_AUDIO;
}
