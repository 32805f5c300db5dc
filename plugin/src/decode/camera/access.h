/* Sets up the sources and demuxers that a uridecodebin plugs in to read from a network. */
#pragma once

#include <gst/gst.h>

/* What is said of the way to a server. */
typedef struct {
  gchar *tls;   /* as in trust.h */
  gint latency; /* of RTSP, in milliseconds, or -1 to leave it */
} Access;

void access_prepare_source(const Access *access, GstElement *decoder, GstElement *source);

/* An SRT caller whose passphrase is refused only warns, and tries hundreds of times a second. A
 * newer one gives a plain error of reading. For either `message`, this has the source post a
 * refused login, and returns TRUE. */
gboolean access_fail_if_refused(GstMessage *message);

/* For each element that is added within the decoder. */
void access_prepare_element(const Access *access, GstElement *element);

/* Whether `message` would hand a session with our trust to the rest of a pipeline. */
gboolean access_would_spread(const Access *access, GstMessage *message);
