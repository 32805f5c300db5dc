/* Wraps text, shrinks it if need be, and finds its place in a frame. Text that fits has the place
 * and the size that the stock textoverlay gives it. */
#pragma once

#include "pango_library.h"
#include "text_style.h"

#include <gst/video/video.h>

/* In pixels of the frame. */
typedef struct {
  gdouble x, y, width, height;
} Area;

typedef struct {
  gdouble scale, stretch; /* From the layout's pixels to the frame's, and further for its height. */
  gdouble edge, shadow;   /* The outline's width and the shadow's distance, in the layout's. */
  gdouble x, y;           /* Where the layout's origin goes. */
  Area ink;               /* The letters, with their outline and shadow. */
  Area box;               /* The lines with their padding. */
  gdouble shrunk;         /* To this part of the size that was asked for. */
  gboolean is_cut;        /* Some of it is outside the frame all the same. */
} Fit;

/* Sets the layout's width. `size` is that of its font. */
Fit text_fit(PangoLayout *layout, gint size, const TextStyle *style, const GstVideoInfo *video);
