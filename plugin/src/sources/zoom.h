/* The `zoom` property of staticimagesrc and slideshowsrc: how much nearer a picture ends than it
 * began. Below 1 it begins near, and ends whole. */
#pragma once

#include "still_src.h"

#define NO_ZOOM 1.0

GParamSpec *zoom_spec(void);

/* What to render a picture as. With a zoom, the request is cut to one frame. */
PictureLayout zoom_prepare(gdouble zoom, FrameRequest *request);

/* The frame that lies `progress` of the way, from 0 to 1, given the pixels of that render. */
GstMemory *zoom_frame(gdouble zoom, gdouble progress, GstMemory *pixels,
                      const FrameRequest *request, GError **error);

/* From 0 at the span's first frame to 1 at its last. */
static inline gdouble zoom_progress(FrameSpan span, guint64 frame) {
  return (gdouble)(frame - span.first) / MAX(span.end - span.first - 1, 1);
}
