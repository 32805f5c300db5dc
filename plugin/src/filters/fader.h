/* Mixes the frames at the start and at the end of a video with a colour. */
#pragma once

#include "common/held_frames.h"
#include "picture/picture.h"

#define FADER_BLACK 0xff000000u

typedef struct {
  GstClockTime in, out;
  guint32 color; /* 0xAARRGGBB */
  gboolean held; /* a buffer stands for all the frames of its duration */

  GstVideoInfo info;
  GstBuffer *filled; /* with the colour, once that is needed */
} Fader;

gboolean fader_set_caps(Fader *fader, GstEvent *caps_event);
void fader_clear(Fader *fader);

/* How long a frame lasts, or is taken to. */
GstClockTime fader_frame(const Fader *fader);
GstClockTime fader_duration_of(const Fader *fader, GstBuffer *buffer);

/* The fade out, in whole frames. */
GstClockTime fader_out(const Fader *fader);

/* Takes a buffer that comes `start` after the first, and pushes its frames. `end` is the video's,
 * or none if that is still far off. */
GstFlowReturn fader_push(Fader *fader, GstPad *pad, GstBuffer *buffer, GstClockTime start,
                         GstClockTime end);
