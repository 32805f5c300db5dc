/* Frame numbers as times and back. Each time is computed afresh, so rounding never adds up. */
#pragma once

#include <gst/gst.h>

/* The rate may change mid-stream, so it counts from an anchor: a frame whose time is known. */
typedef struct {
  gint fps_n, fps_d; /* fps_n is 0 for a single frame with no duration */
  guint64 anchor_frame;
  GstClockTime anchor_time;
} Timeline;

/* When the frame starts; GST_CLOCK_TIME_NONE if that is too far off to hold. */
static inline GstClockTime timeline_time(const Timeline *timeline, guint64 frame) {
  if (timeline->fps_n == 0 || frame <= timeline->anchor_frame)
    return timeline->anchor_time;
  GstClockTime elapsed = gst_util_uint64_scale(frame - timeline->anchor_frame,
                                               timeline->fps_d * GST_SECOND, timeline->fps_n);
  return elapsed > G_MAXINT64 - timeline->anchor_time ? GST_CLOCK_TIME_NONE
                                                      : timeline->anchor_time + elapsed;
}

/* The last frame that starts at or before the time. */
static inline guint64 timeline_frame(const Timeline *timeline, GstClockTime time) {
  if (timeline->fps_n == 0 || time < timeline->anchor_time)
    return timeline->anchor_frame;
  return timeline->anchor_frame - 1 +
         gst_util_uint64_scale_ceil(time - timeline->anchor_time + 1, timeline->fps_n,
                                    timeline->fps_d * GST_SECOND);
}

/* Changes the rate from `frame` on, which keeps its time. */
static inline void timeline_set_rate(Timeline *timeline, guint64 frame, gint fps_n, gint fps_d) {
  if (fps_n != timeline->fps_n || fps_d != timeline->fps_d)
    *timeline = (Timeline){fps_n, fps_d, frame, timeline_time(timeline, frame)};
}
