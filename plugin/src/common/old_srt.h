/* What the SRT elements of older releases leave undone. With one of 1.22 or later, and with any
 * other element, these functions change nothing. */
#pragma once

#include <gst/gst.h>

/* srtsink, or on 1.14 the one of its two forerunners that serves or calls. */
const char *old_srt_factory(gboolean serves);

/* On 1.14, has srt:// URIs read by the source that calls. The one that listens has the same rank.
 */
void old_srt_prefer_calling(void);

/* Sets the options in the element's URI that it does not read, or fails if it cannot take one. */
gboolean old_srt_set_options(GstElement *element, GError **error);

/* Looks up the element's host, which may block. Call it just before the element is started. */
gboolean old_srt_prepare(GstElement *element, gboolean serves, GError **error);

/* Whether it is a listener with no caller, which would wait for one if it were given a buffer. */
gboolean old_srt_would_wait(GstElement *sink);

/* Before 1.22, a calling srtsink connects again by itself, unannounced and between keyframes. That
 * shows in its count of packets, which the caller keeps in `sent` from one call to the next. */
gboolean old_srt_lost_connection(GstElement *sink, gint64 *sent);
