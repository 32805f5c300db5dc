/* Decides which frames are keyframes: one after each interval, and those that were asked for. All
 * times are running times. Not thread-safe. */
#pragma once

#include <gst/gst.h>

typedef struct {
  GstClockTime last;
  GQueue requests;
} Keyframes;

/* Forgets the requests, and makes the next frame due. Also initializes a zeroed struct. */
void keyframes_reset(Keyframes *keyframes);

/* Notes a force-key-unit event of either direction. */
void keyframes_request(Keyframes *keyframes, GstEvent *event);

/* Removes the requests that a frame at `time` answers. Returns the event that tells downstream of
 * that keyframe, or NULL if there were none. */
GstEvent *keyframes_answer(Keyframes *keyframes, const GstSegment *segment, GstClockTime pts,
                           GstClockTime time);

/* Whether a frame is the nearest to the end of the interval since `last`, or is past it. */
gboolean keyframes_due(const Keyframes *keyframes, GstClockTime time, GstClockTime duration,
                       GstClockTime interval);
