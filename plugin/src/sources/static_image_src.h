#pragma once

#include "still_src.h"

/* GStreamer derives an element's default name, staticimagesrc0, from the name of its type. */
#define GSTPIPE_TYPE_STATIC_IMAGE_SRC (gstpipe_static_image_src_get_type())
G_DECLARE_FINAL_TYPE(GstStaticImageSrc, gstpipe_static_image_src, GSTPIPE, STATIC_IMAGE_SRC,
                     GstpipeStillSrc)
