/* Fits raw video of any size and format into the output's I420 frame, with black borders. */
#pragma once

#include <gst/video/video.h>

typedef struct FeedScaler FeedScaler;

FeedScaler *feed_scaler_new(const GstVideoInfo *output);
void feed_scaler_free(FeedScaler *scaler);

/* Returns a new frame, which holds on to nothing of `buffer`, or NULL if `buffer` is not what
 * `caps` say. The caps may differ from call to call. */
GstBuffer *feed_scaler_fit(FeedScaler *scaler, GstCaps *caps, GstBuffer *buffer);
