/* One of soundtrack's two streams: where its buffers lie in running time, and how they are cut. */
#pragma once

#include <gst/video/video.h>

typedef struct {
  gboolean is_video;
  GstSegment segment;
  GstVideoInfo video;
  gint sample_rate;        /* 0 unless it is audio that can be cut between any two samples */
  GstClockTime stated_end; /* the timestamp at which headers say that it ends, or 0 */
} Track;

/* Follows caps and segments. FALSE for ones that it cannot work with. */
gboolean track_handle_event(Track *track, GstEvent *event);

/* The running time of a timestamp, or of the nearest end of the segment. */
GstClockTime track_running_time(const Track *track, GstClockTime time);

/* Where a buffer ends in running time, or none. */
GstClockTime track_end_of(const Track *track, GstBuffer *buffer);

/* What is left of an audio buffer that starts at running time `start`, if the audio stops at `end`.
 * Takes the buffer. NULL if nothing is left. */
GstBuffer *track_cut_audio(const Track *track, GstBuffer *buffer, GstClockTime start,
                           GstClockTime end);
