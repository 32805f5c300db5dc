/* Takes the video and audio from the pads that a feed's pipeline leaves open. */
#pragma once

#include "common/media_kind.h"

#include <gst/gst.h>

/* Called on a streaming thread for each buffer. `pad` is the sink pad that it came to. */
typedef void (*FeedBufferFunc)(MediaKind kind, GstPad *pad, GstBuffer *buffer, gpointer data);

/* Ends in a sink every pad that `pipeline` leaves unlinked, now or later, behind a decoder if it is
 * coded. With `video`, the first video stream goes to `func`. With `audio`, so does the first audio
 * stream, in SWITCH_AUDIO_CAPS. */
void feed_pads_attach(GstElement *pipeline, gboolean video, gboolean audio, FeedBufferFunc func,
                      gpointer data);

/* Whether the feed can do without this element: it was added to decode the sound of a picture. */
gboolean feed_pads_can_spare(GstObject *element);
