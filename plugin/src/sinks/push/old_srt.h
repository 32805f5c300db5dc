/* What the SRT sinks of older releases leave undone. With one of 1.22 or later, and with any
 * other sink, these functions change nothing. */
#pragma once

#include <gst/gst.h>

/* srtsink, or on 1.14 the one of its two forerunners that serves or calls. */
const char *old_srt_factory(gboolean serves);

/* Sets the options in the sink's URI that it does not read, or fails if it cannot take one. */
gboolean old_srt_set_options(GstElement *sink, GError **error);

/* Looks up the sink's host, which may block, and keeps it from waiting for a caller. */
gboolean old_srt_prepare(GstElement *sink, gboolean serves, GError **error);

/* Before 1.22, a calling srtsink connects again by itself, unannounced and between keyframes. That
 * shows in its count of packets, which the caller keeps in `sent` from one call to the next. */
gboolean old_srt_lost_connection(GstElement *sink, gint64 *sent);
