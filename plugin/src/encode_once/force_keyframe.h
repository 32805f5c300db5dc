/* Asks an encoder for a keyframe, by whichever means it heeds. */
#pragma once

#include <gst/gst.h>

/* The request is for the next frame that leaves `srcpad`, and the first encoder after that pad. */
void force_keyframe(GstPad *srcpad, gboolean all_headers);
