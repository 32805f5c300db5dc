/* Gives x264 the bits of the frames that it never sees. Under a ceiling it earns one frame's worth
 * with each frame that it encodes, so every picture of a slideshow would be coarser than the last.
 * For a frame that stands for several, its bit rate is raised that many times, with the same size
 * of buffer. Other encoders, and other ways of running this one, are left alone. */
#pragma once

#include <gst/video/video.h>

/* A zeroed one is ready. */
typedef struct {
  guint bitrate, capacity; /* the encoder's own, in kbit/s and ms, while `factor` is above 1 */
  guint factor;
  gint64 owed; /* frames that have passed, less those that were credited */
} Allowance;

/* Notes frames that were written. */
void allowance_earn(Allowance *allowance, guint frames);

/* To be called before the element after `srcpad` gets a frame, which `following` written ones are
 * sure to follow. */
void allowance_spend(Allowance *allowance, GstPad *srcpad, const GstVideoInfo *info,
                     guint64 following);

/* Puts the encoder's settings back. */
void allowance_reset(Allowance *allowance, GstPad *srcpad);
