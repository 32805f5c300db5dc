/* Lays packets of coded sound end to end, whatever gaps and segments they came with. What an edit
 * list cuts is left out, but for the one packet that is needed to decode the first. */
#pragma once

#include <gst/gst.h>

/* Less than this is the rounding of a container or the jitter of a recorder. */
#define SHORTEST_GAP (40 * GST_MSECOND)

typedef struct {
  GstPad *pad;
  GstBuffer *held;        /* it waits for the next, which tells how long it is */
  GstClockTime end;       /* of the packets that have gone, or none if the last had no time */
  GstClockTime duration;  /* of the last of them, or none before the first */
  GstClockTimeDiff shift; /* how far that one was moved */
  GstClockTime lead;      /* how much of the first packets came before the segment */
} PacketLine;

/* Forgets all. The first packet will leave by `pad`, with the timestamp `start`. */
void packet_line_reset(PacketLine *self, GstPad *pad, GstClockTime start);

/* Takes a packet of `segment`. */
GstFlowReturn packet_line_add(PacketLine *self, const GstSegment *segment, GstBuffer *packet);

/* Pushes the packet that is held, if there is one. */
GstFlowReturn packet_line_drain(PacketLine *self);
