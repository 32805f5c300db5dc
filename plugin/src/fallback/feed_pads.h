/* Takes the raw video and audio from the pads that a feed's pipeline leaves open. */
#pragma once

#include "common/media_kind.h"

#include <gst/gst.h>

/* Called on a streaming thread for each buffer. `pad` is the sink pad that it came to. */
typedef void (*FeedBufferFunc)(MediaKind kind, GstPad *pad, GstBuffer *buffer, gpointer data);

/* Ends in a sink every pad that `pipeline` leaves unlinked, now or later. The first raw video
 * stream goes to `func`. With `audio`, so does the first raw audio stream, in SWITCH_AUDIO_CAPS. */
void feed_pads_attach(GstElement *pipeline, gboolean audio, FeedBufferFunc func, gpointer data);
