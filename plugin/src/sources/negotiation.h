/* Choosing the caps of a source of pictures: a set property wins, then downstream, then the
 * picture's own size and 25/1. */
#pragma once

#include "picture/picture.h"

#define STILL_CAPS                                                                                 \
  "video/x-raw, format = (string) " PICTURE_FORMATS ", width = " GST_VIDEO_SIZE_RANGE              \
  ", height = " GST_VIDEO_SIZE_RANGE ", framerate = " GST_VIDEO_FPS_RANGE

#define DEFAULT_FPS 25

/* The properties that bear on caps. A size of 0 and an fps_d of 0 mean not set. */
typedef struct {
  gint width, height;
  gint fps_n, fps_d;
} CapsWishes;

/* All that the source can make with these properties. */
GstCaps *negotiation_offer(const CapsWishes *wishes);

/* Fixed caps that `downstream` accepts, or NULL when there are none. */
GstCaps *negotiation_choose(const CapsWishes *wishes, const PictureShape *shape,
                            GstCaps *downstream);
