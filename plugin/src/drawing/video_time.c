#include "video_time.h"

void video_time_event(VideoTime *self, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
    self->flushed = TRUE;
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT)
    self->placed = FALSE;
}

static gboolean is_live(GstPad *pad) {
  g_autoptr(GstQuery) query = gst_query_new_latency();
  gboolean live = FALSE;
  if (gst_pad_peer_query(pad, query))
    gst_query_parse_latency(query, &live, NULL, NULL);
  return live;
}

GstClockTimeDiff video_time_of(VideoTime *self, GstPad *pad, const GstSegment *segment,
                               GstClockTime pts) {
  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(pts))
    return 0;
  guint64 size = 0;
  gint sign = gst_segment_to_stream_time_full(segment, GST_FORMAT_TIME, pts, &size);
  GstClockTimeDiff stream = sign * (gint64)size;
  if (self->placed)
    return stream + self->shift;

  sign = gst_segment_to_running_time_full(segment, GST_FORMAT_TIME, pts, &size);
  GstClockTimeDiff running = sign * (gint64)size;
  if (!self->begun) {
    self->live = is_live(pad);
    self->first_shift = (self->live ? 0 : running) - stream;
  }
  gboolean runs_on = self->begun && !self->flushed;
  self->shift = runs_on ? running + self->lead - stream : self->first_shift;
  self->lead = stream + self->shift - running;
  self->begun = self->placed = TRUE;
  self->flushed = FALSE;
  return stream + self->shift;
}
