/* Holds a live source's streaming thread until its next frame is due.
 *
 * GstBaseSrc can do the waiting, but only once the buffer is made. Waiting first lets a buffer show
 * the latest picture, and lets a late source skip ahead instead of catching up in a burst. */
#pragma once

#include "playhead.h"

#include <gst/base/gstbasesrc.h>

/* Guarded by the source's object lock. */
typedef struct {
  GstClockID wait;
  guint wakings;
} Pacer;

/* Also waits out a pause. Returns GST_FLOW_FLUSHING if `*interrupted` is set. */
GstFlowReturn pacer_wait(Pacer *pacer, GstBaseSrc *src, Playhead *playhead,
                         const gint *interrupted);

/* Makes pacer_wait() look again: call it after pausing, and after setting `*interrupted`. */
void pacer_wake(Pacer *pacer, GstBaseSrc *src);
