/* What the element in still_gate.c shares with still_gate_frames.c, which decides for each frame.
 */
#pragma once

#include "allowance.h"
#include "fade_run.h"
#include "keyframes.h"
#include "still_gate.h"
#include "still_repeat.h"

struct _GstStillGate {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Streaming thread. */
  GstStillRepeat *repeat;
  gboolean searched; /* for `repeat`, at least once */
  GstVideoInfo info;
  gboolean readable;
  GstSegment segment;
  GstBuffer *picture; /* the last buffer */
  guint64 repeats;    /* frames so far that showed it */
  guint64 still;      /* the number of the current still, or 0 */
  guint64 stills;     /* how many there have been */
  gboolean is_minor;  /* `picture` is the one before it, but for a small part */
  gboolean ended;     /* a still has, with the last frame */
  gboolean restart;   /* a keyframe is next, whatever the picture */
  /* The time of this segment that the encoder has not seen, less the padding that it has. */
  GstClockTimeDiff cut;
  Allowance allowance;
  FadeRun fade;            /* the frames after `picture` that are held back */
  gboolean fade_is_uneven; /* the frames of the present fade have been found so */
  gboolean live;
  GstClockTime latency;

  /* Object lock. */
  GstClockTime keyframe_interval;
  Keyframes keyframes;
  gboolean latency_known, playing, flushing;
  GstClockID wait;
};

/* Passes on the frames of a buffer, or holds back one of a fade. */
GstFlowReturn still_gate_take(GstStillGate *self, GstBuffer *buffer);

/* Passes on what is held back. */
GstFlowReturn still_gate_end_fade(GstStillGate *self);

/* Ends any still, and takes the next picture for a new one. */
void still_gate_forget_picture(GstStillGate *self);
