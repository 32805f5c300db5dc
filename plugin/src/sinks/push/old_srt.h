/* What the SRT sinks of GStreamer 1.14 and 1.16 leave undone. With any later one, and with any
 * other sink, these functions change nothing. */
#pragma once

#include <gst/gst.h>

/* srtsink, or on 1.14 the one of its two forerunners that serves or calls. */
const char *old_srt_factory(gboolean serves);

/* Sets the options in the sink's URI that it does not read, or fails if it cannot take one. */
gboolean old_srt_set_options(GstElement *sink, GError **error);

/* Looks up the sink's host, which may block, and keeps it from waiting for a caller. */
gboolean old_srt_prepare(GstElement *sink, gboolean serves, GError **error);
