#pragma once

#include <gst/gst.h>

typedef enum { SERVE_VIDEO, SERVE_AUDIO, SERVE_TRACKS } ServeTrack;

/* "video" or "audio": the name of the track's pad, and of its appsrc in a tap. */
static inline const char *serve_track_name(ServeTrack track) {
  return track == SERVE_VIDEO ? "video" : "audio";
}

/* One encoded frame. Its times stand in for the buffer's own, and may be negative. */
typedef struct {
  ServeTrack track;
  GstCaps *caps;
  GstBuffer *buffer;
  GstClockTimeDiff pts, dts;
  gboolean entry; /* a reader can start here */
} ServePacket;
