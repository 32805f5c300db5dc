#include "timetable.h"

#include "common/element.h"

#include <gst/video/video.h>

/* A frame is on time if its stamp was only rounded down. */
#define SLACK ((GstClockTimeDiff)GST_MSECOND)
/* A camera's stamps waver, so a keyframe may be early by half a frame, up to this. */
#define MOST_EARLY (50 * GST_MSECOND)
/* More than an encoder runs ahead of the sink. */
#define NOTICE ((GstClockTimeDiff)(10 * GST_SECOND))
/* A smaller difference between the clocks is noise, and would make the names uneven. */
#define CLOCK_STEP (200 * G_TIME_SPAN_MILLISECOND)

/* What is not live is named as if it had begun to play when its first packet came. */
static void read_clock(Timetable *self, GstPad *pad, GstClockTimeDiff time, gboolean is_live) {
  GstElement *sink = GST_PAD_PARENT(pad);
  if (self->has_begun && (!is_live || GST_STATE(sink) != GST_STATE_PLAYING))
    return;
  gboolean has_clock = is_live && GST_STATE(sink) == GST_STATE_PLAYING;
  gint64 epoch = g_get_real_time() - (has_clock ? element_running_time(sink) : time) / 1000;
  if (!self->has_begun || ABS(epoch - self->epoch) > CLOCK_STEP)
    self->epoch = epoch;
}

static void ask_ahead(Timetable *self, GstPad *pad, GstClockTimeDiff time) {
  while (self->asked < MAX(self->due, time + NOTICE)) {
    self->asked += self->length;
    gst_pad_push_event(pad, gst_video_event_new_upstream_force_key_unit(self->asked, TRUE, 0));
  }
}

void timetable_place(Timetable *self, GstPad *pad, Cue *cue) {
  GstClockTimeDiff time = cue->packet.pts;
  read_clock(self, pad, time, cue->is_live);
  if (!self->has_begun)
    self->due = self->asked = time - SLACK;
  self->has_begun = TRUE;
  GstClockTime length = GST_BUFFER_DURATION(cue->packet.buffer);
  GstClockTimeDiff early = GST_CLOCK_TIME_IS_VALID(length) ? MIN(length / 2, MOST_EARLY) : 0;
  if (time + early >= self->due) {
    cue->cuts = TRUE;
    self->due += ((time + early - self->due) / self->length + 1) * self->length;
    self->asked = MAX(self->asked, self->due - self->length);
  }
  cue->date = self->epoch + time / 1000;
  cue->until = self->due - MOST_EARLY;
  if (cue->packet.track == MEDIA_VIDEO)
    ask_ahead(self, pad, time);
}
