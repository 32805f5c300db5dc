/* Fits raw video of any size and format into the output's I420 frame. */
#pragma once

#include "picture/picture.h"

#include <gst/video/video.h>

typedef struct FrameFitter FrameFitter;

/* The bars of PICTURE_FIT_CONTAIN are black. */
FrameFitter *frame_fitter_new(const GstVideoInfo *output, PictureFit fit);
void frame_fitter_free(FrameFitter *fitter);

/* Returns a new frame, which holds on to nothing of `buffer`, or NULL if `buffer` is not what
 * `caps` say. The caps may differ from call to call. */
GstBuffer *frame_fitter_fit(FrameFitter *fitter, GstCaps *caps, GstBuffer *buffer);
