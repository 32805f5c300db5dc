/* Works round the faults of the elements that a decodebin or a uridecodebin plugs in. */
#pragma once

#include <gst/gst.h>

/* Call it once, before `decoder` has found out what its media is. */
void mending_attach(GstElement *decoder);

/* Whether to decode the alpha that VP8 or VP9 declares. At first it is not, since Chrome's recorder
 * declares alpha and writes none, and GStreamer's decoders then fail. */
void mending_allow_alpha(GstElement *decoder, gboolean allowed);
