#pragma once

#include "still_src.h"

#define GSTPIPE_TYPE_COLOR_SRC (gstpipe_color_src_get_type())
G_DECLARE_FINAL_TYPE(GstColorSrc, gstpipe_color_src, GSTPIPE, COLOR_SRC, GstpipeStillSrc)
