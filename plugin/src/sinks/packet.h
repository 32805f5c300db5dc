#pragma once

#include "common/media_kind.h"

#include <gst/gst.h>

/* One encoded frame. Its times stand in for the buffer's own, and may be negative. */
typedef struct {
  MediaKind track;
  GstCaps *caps;
  GstBuffer *buffer;
  GstClockTimeDiff pts, dts;
  gboolean entry; /* a reader can start here */
} Packet;
