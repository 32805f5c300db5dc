#pragma once

#include "splice.h"

G_DECLARE_FINAL_TYPE(GstStillRepeat, still_repeat, GST, STILL_REPEAT, GstElement)

/* The stillrepeat that is downstream of a source pad, or NULL. Returns a reference. */
GstStillRepeat *still_repeat_find(GstPad *pad);

/* splice_state() and splice_submit(), from any thread. */
SpliceState still_repeat_state(GstStillRepeat *self);
GstFlowReturn still_repeat_submit(GstStillRepeat *self, StillFrame *frame, gboolean *written);

/* An upstream force-key-unit event crosses the encoder under this name, since its time means
 * nothing there, and the keyframe may not be the encoder's to make. */
#define STILL_KEYFRAME_REQUEST "GstStillKeyframeRequest"
