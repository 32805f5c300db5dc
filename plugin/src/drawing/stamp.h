/* A picture made ready to be drawn at one place in frames of one format. GStreamer's own blending
 * assumes limited-range BT.709 and takes chroma from one pixel in four; this follows the caps. */
#pragma once

#include <gst/video/video.h>

/* The formats that it draws on itself: eight bits a component. It leaves others to GStreamer. */
#define STAMP_FORMATS                                                                              \
  "{ I420, NV12, RGBA, BGRA, ARGB, ABGR, RGBx, BGRx, xRGB, xBGR, RGB, BGR, YV12, NV21, Y42B, "     \
  "Y444, YUY2, UYVY }"

#define STAMP_OPAQUE 256

typedef struct Stamp Stamp;

/* `rgba` is tightly packed, with the size of `place`, which may reach outside the frame. */
Stamp *stamp_new(const guint8 *rgba, GstVideoRectangle place, gdouble opacity,
                 const GstVideoInfo *video);
/* `opacity` goes from 0 to STAMP_OPAQUE. */
void stamp_draw(const Stamp *stamp, GstVideoFrame *frame, guint opacity);
/* No two stamps have the same. */
guint stamp_number(const Stamp *stamp);
void stamp_free(Stamp *stamp);
