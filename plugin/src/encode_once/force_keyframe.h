/* Asks an encoder for a keyframe, by whichever means it heeds. */
#pragma once

#include <gst/gst.h>

/* The request is for the next frame that leaves `srcpad`, and the first encoder after that pad. */
void force_keyframe(GstPad *srcpad, gboolean all_headers);

/* Takes the place of a request for the first frame, which is a keyframe anyway. */
void force_keyframe_prepare(GstPad *srcpad);
