/* The time of a video as its viewer counts it: from zero, on through joined parts, and to wherever
 * a seek goes. A live video starts at its first frame, however long that took to come. */
#pragma once

#include <gst/gst.h>

typedef struct {
  gboolean begun, flushed, placed;
  GstClockTimeDiff first_shift, shift; /* From stream time, in the first segment and in this one. */
  GstClockTimeDiff lead;               /* From running time. */
  gboolean live;
} VideoTime;

/* Follows the events that come in. */
void video_time_event(VideoTime *self, GstEvent *event);

/* The time of the buffer with this `pts` that has come in at `pad`. */
GstClockTimeDiff video_time_of(VideoTime *self, GstPad *pad, const GstSegment *segment,
                               GstClockTime pts);
