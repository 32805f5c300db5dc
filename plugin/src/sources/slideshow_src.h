#pragma once

#include "still_src.h"

#define GSTPIPE_TYPE_SLIDESHOW_SRC (gstpipe_slideshow_src_get_type())
G_DECLARE_FINAL_TYPE(GstSlideshowSrc, gstpipe_slideshow_src, GSTPIPE, SLIDESHOW_SRC,
                     GstpipeStillSrc)
