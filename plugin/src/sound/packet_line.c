#include "packet_line.h"

/* Where packets do not say how long they are, a longer step between two is a gap. */
#define LONGEST_PACKET (300 * GST_MSECOND)

void packet_line_reset(PacketLine *self, GstPad *pad, GstClockTime start) {
  gst_buffer_replace(&self->held, NULL);
  *self = (PacketLine){.pad = pad, .end = start, .duration = GST_CLOCK_TIME_NONE};
}

GstFlowReturn packet_line_drain(PacketLine *self) {
  if (!self->held)
    return GST_FLOW_OK;
  GstBuffer *packet = g_steal_pointer(&self->held);
  gboolean is_first = !GST_CLOCK_TIME_IS_VALID(self->duration);
  if (!GST_BUFFER_DURATION_IS_VALID(packet))
    GST_BUFFER_DURATION(packet) = is_first ? 0 : self->duration;
  /* Short of a gap, timestamps are kept: durations may be rounded, and their errors would add up.
   */
  GstClockTimeDiff needed = GST_CLOCK_DIFF(GST_BUFFER_PTS(packet), self->end);
  if (is_first || (GST_CLOCK_TIME_IS_VALID(self->end) && ABS(needed - self->shift) > SHORTEST_GAP))
    self->shift = needed;
  if (is_first)
    self->lead = MAX(0, needed);
  GST_BUFFER_PTS(packet) = MAX(0, (GstClockTimeDiff)GST_BUFFER_PTS(packet) + self->shift);
  GST_BUFFER_DTS(packet) = GST_BUFFER_PTS(packet);
  self->duration = GST_BUFFER_DURATION(packet);
  self->end = GST_BUFFER_PTS(packet) + self->duration;
  return gst_pad_push(self->pad, packet);
}

/* The first bytes of an Opus packet give the length of its frames, and how many there are. */
static GstClockTime opus_duration(GstBuffer *packet) {
  static const guint SPEECH[] = {4, 8, 16, 24}; /* in units of 2.5 ms */
  guint8 start[2] = {0};
  gst_buffer_extract(packet, 0, start, sizeof start);
  guint kind = start[0] >> 3, code = start[0] & 3;
  guint units = kind < 12 ? SPEECH[kind % 4] : kind < 16 ? SPEECH[kind % 2] : 1u << kind % 4;
  return (code == 3 ? start[1] & 0x3fu : code > 0 ? 2u : 1u) * units * 2500 * GST_USECOND;
}

/* Matroska times only the first packet of a block, and muxers drop or misplace the others. Other
 * codecs have a parser that times them. */
static void time_opus(PacketLine *self, GstBuffer *packet) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(self->pad);
  if (!self->held || !caps || GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_HEADER) ||
      !gst_structure_has_name(gst_caps_get_structure(caps, 0), "audio/x-opus"))
    return;
  GST_BUFFER_DURATION(self->held) = opus_duration(self->held);
  GST_BUFFER_PTS(packet) = GST_BUFFER_PTS(self->held) + GST_BUFFER_DURATION(self->held);
}

GstFlowReturn packet_line_add(PacketLine *self, const GstSegment *segment, GstBuffer *input) {
  g_autoptr(GstBuffer) packet = gst_buffer_make_writable(input);
  if (!GST_BUFFER_PTS_IS_VALID(packet))
    time_opus(self, packet);
  GstClockTime start = GST_BUFFER_PTS(packet), duration = GST_BUFFER_DURATION(packet);
  if (!GST_CLOCK_TIME_IS_VALID(start) || GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_HEADER)) {
    GstFlowReturn flow = packet_line_drain(self);
    if (GST_CLOCK_TIME_IS_VALID(self->duration))
      self->end = GST_CLOCK_TIME_NONE;
    return flow == GST_FLOW_OK ? gst_pad_push(self->pad, g_steal_pointer(&packet)) : flow;
  }
  gboolean is_timed = GST_CLOCK_TIME_IS_VALID(duration);
  gboolean is_early = is_timed && start < segment->start && start + duration <= segment->start + 1;
  if (is_early && !GST_CLOCK_TIME_IS_VALID(self->duration))
    gst_buffer_replace(&self->held, packet);
  if (is_early || start >= segment->stop)
    return GST_FLOW_OK;
  if (is_timed)
    GST_BUFFER_DURATION(packet) = MIN(duration, segment->stop - start);
  if (self->held && !GST_BUFFER_DURATION_IS_VALID(self->held) &&
      start - GST_BUFFER_PTS(self->held) <= LONGEST_PACKET)
    GST_BUFFER_DURATION(self->held) = start - GST_BUFFER_PTS(self->held);
  GstFlowReturn flow = packet_line_drain(self);
  self->held = g_steal_pointer(&packet);
  return flow;
}
