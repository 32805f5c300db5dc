/* Fits raw video of any size and format into the output's I420 frame, with black borders. */
#pragma once

#include <gst/video/video.h>

typedef struct FrameFitter FrameFitter;

FrameFitter *frame_fitter_new(const GstVideoInfo *output);
void frame_fitter_free(FrameFitter *fitter);

/* Returns a new frame, which holds on to nothing of `buffer`, or NULL if `buffer` is not what
 * `caps` say. The caps may differ from call to call. */
GstBuffer *frame_fitter_fit(FrameFitter *fitter, GstCaps *caps, GstBuffer *buffer);
