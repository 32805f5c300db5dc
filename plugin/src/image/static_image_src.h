#pragma once

#include "still_src.h"

#define GSTPIPE_TYPE_STATIC_IMAGE_SRC (gstpipe_static_image_src_get_type())
G_DECLARE_FINAL_TYPE(GstpipeStaticImageSrc, gstpipe_static_image_src, GSTPIPE, STATIC_IMAGE_SRC,
                     GstpipeStillSrc)
