/* What the bins share that end each track, "video" or "audio", in a fakesink of that name. */
#pragma once

#include "packet.h"

/* Adds the fakesink for a request pad, and gives its pad. NULL if the bin has that track already.
 */
GstPad *track_sink_add(GstBin *bin, GstPadTemplate *template, gboolean paces);

/* Removes a request pad and its fakesink. */
void track_sink_release(GstElement *bin, GstPad *pad);

/* Sets a packet's times to the running times of its buffer. FALSE if that has none. */
gboolean packet_read_times(Packet *packet, const GstSegment *segment);
