/* Tells a live stream that is lost from one that has ended. At a loss it says so, and ends the
 * decoder's outputs in good order, whether the stream failed, was cut or fell silent. */
#pragma once

#include <gst/gst.h>

typedef struct Watch Watch;

/* Watches the uridecodebin in `owner`, a mediaurisrc that is about to start. `timeout` is in
 * milliseconds. */
Watch *watch_start(GstElement *owner, GstElement *decoder, guint timeout);

/* Call it once the decoder has stopped. */
void watch_free(Watch *self);

/* Says that the stream is being stopped, so that no end is a loss. */
void watch_expect_end(Watch *self);

/* Returns TRUE for a message from within the decoder that is part of a loss, and is to go no
 * further.
 */
gboolean watch_takes(Watch *self, GstMessage *message);
