/* Leads the pads of the stock decoder out of its bin: the video, and one audio track. Where the
 * media goes on in a new group of streams, as a broadcast may, the same two pads go on with it. */
#pragma once

#include "decoder.h"

/* Call it once, when `self->decoder` has been made. */
void routing_attach(GstMediaDecoder *self);

/* Whether a kind of track is left as it is stored. */
gboolean routing_copies(GstMediaDecoder *self, MediaKind kind);

/* Takes the bin's outputs away, once it has stopped. */
void routing_clear(GstMediaDecoder *self);
