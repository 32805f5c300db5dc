#pragma once

#include <gst/gst.h>

typedef enum { MEDIA_VIDEO, MEDIA_AUDIO, MEDIA_KINDS } MediaKind;

/* "video" or "audio": the name of the track's pad, and of its appsrc in a tap. */
static inline const char *media_kind_name(MediaKind track) {
  return track == MEDIA_VIDEO ? "video" : "audio";
}

/* One encoded frame. Its times stand in for the buffer's own, and may be negative. */
typedef struct {
  MediaKind track;
  GstCaps *caps;
  GstBuffer *buffer;
  GstClockTimeDiff pts, dts;
  gboolean entry; /* a reader can start here */
} Packet;
