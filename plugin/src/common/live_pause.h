/* Tells a live source's pause from a flush.
 *
 * Newer GstBaseSrc (as in 1.26, but not 1.22) calls unlock() for both. If create() then answers
 * FLUSHING, the streaming thread pauses its task; and if the source is playing again by that time,
 * nothing ever restarts it. So our sources let that call pass, and sit a pause out inside create(),
 * in gst_base_src_wait_playing(). */
#pragma once

#include <gst/gst.h>

/* Has `parent_class` change the source's state. */
GstStateChangeReturn live_pause_change_state(gpointer parent_class, GstElement *source,
                                             GstStateChange transition);

/* For unlock(): whether it was called only because the source is pausing. */
gboolean live_pause_is_cause(gpointer source);
