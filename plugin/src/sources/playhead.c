#include "playhead.h"

void playhead_seek(Playhead *playhead, const GstSegment *segment) {
  Timeline rate_only = {.fps_n = playhead->timeline.fps_n, .fps_d = playhead->timeline.fps_d};
  *playhead = (Playhead){.timeline = rate_only, .segment = *segment};
}

void playhead_set_rate(Playhead *playhead, gint fps_n, gint fps_d) {
  Timeline *timeline = &playhead->timeline;
  if (fps_n == timeline->fps_n && fps_d == timeline->fps_d)
    return;
  if (playhead->placed && playhead_is_reversed(playhead)) {
    /* An anchor only serves the frames after it, so start afresh from the time reached. */
    GstSegment rest = playhead->segment;
    rest.stop = rest.position = MIN(rest.stop, timeline_time(timeline, playhead->next));
    playhead_seek(playhead, &rest);
  }
  timeline_set_rate(timeline, playhead->next + playhead->skipped, fps_n, fps_d);
}

/* The number of frames that start before the time. */
static guint64 frames_before(const Timeline *timeline, GstClockTime time) {
  return time == 0 ? 0 : timeline_frame(timeline, time - 1) + 1;
}

static void place(Playhead *playhead, guint64 length) {
  GstClockTime position = playhead->segment.position;
  playhead->next = playhead_is_reversed(playhead)
                       ? MIN(frames_before(&playhead->timeline, position), length)
                       : timeline_frame(&playhead->timeline, position);
  playhead->placed = TRUE;
}

gboolean playhead_peek(Playhead *playhead, guint64 length, guint hold, FrameSpan *span) {
  const Timeline *timeline = &playhead->timeline;
  const GstSegment *segment = &playhead->segment;
  if (!playhead->placed)
    place(playhead, length);
  if (segment->start == segment->stop)
    return FALSE;
  if (timeline->fps_n == 0)
    length = MIN(length, timeline->anchor_frame + 1);

  guint64 next = playhead->next;
  if (playhead_is_reversed(playhead)) {
    guint64 limit = timeline_frame(timeline, segment->start);
    *span = (FrameSpan){MAX(limit, next - MIN(next, hold)), next};
  } else {
    if (GST_CLOCK_TIME_IS_VALID(segment->stop))
      length = MIN(length, frames_before(timeline, segment->stop));
    *span = (FrameSpan){next, MIN(length, next + hold)};
  }
  return span->first < span->end;
}

GstClockTime playhead_catch_up(Playhead *playhead, GstClockTime now) {
  Timeline *timeline = &playhead->timeline;
  if (timeline->fps_n == 0)
    return timeline->anchor_time = now;
  guint64 current = timeline_frame(timeline, now);
  if (current > playhead->next + playhead->skipped) {
    playhead->skipped = current - playhead->next;
    playhead->discont = TRUE;
  }
  return timeline_time(timeline, playhead->next + playhead->skipped);
}

void playhead_advance(Playhead *playhead, FrameSpan span, GstBuffer *buffer) {
  const Timeline *timeline = &playhead->timeline;
  guint64 first = span.first + playhead->skipped, end = span.end + playhead->skipped;
  GstClockTime start = timeline_time(timeline, first);
  GstClockTime stop = timeline->fps_n ? timeline_time(timeline, end) : GST_CLOCK_TIME_NONE;
  start = MAX(start, playhead->segment.start);
  stop = MIN(stop, playhead->segment.stop);

  GST_BUFFER_PTS(buffer) = start;
  GST_BUFFER_DURATION(buffer) = GST_CLOCK_TIME_IS_VALID(stop) ? stop - start : GST_CLOCK_TIME_NONE;
  GST_BUFFER_OFFSET(buffer) = first;
  GST_BUFFER_OFFSET_END(buffer) = end;
  if (playhead->discont)
    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
  playhead->discont = FALSE;
  playhead->next = playhead_is_reversed(playhead) ? span.first : span.end;
}
