#include "pacer.h"

#include "common/element.h"

/* Returns early if the pacer has been woken since it counted `wakings`. */
static GstClockReturn sleep_until(Pacer *pacer, GstBaseSrc *src, guint wakings, GstClock *clock,
                                  GstClockTime time) {
  GST_OBJECT_LOCK(src);
  GstClockReturn result = pacer->wakings == wakings ? element_sleep(src, &pacer->wait, clock, time)
                                                    : GST_CLOCK_UNSCHEDULED;
  GST_OBJECT_UNLOCK(src);
  return result;
}

static GstClockTime running_time(GstClock *clock, GstClockTime base_time) {
  return MAX(GST_CLOCK_DIFF(base_time, gst_clock_get_time(clock)), 0);
}

GstFlowReturn pacer_wait(Pacer *pacer, GstBaseSrc *src, Playhead *playhead,
                         const gint *interrupted) {
  for (;;) {
    GST_OBJECT_LOCK(src);
    guint wakings = pacer->wakings;
    GST_OBJECT_UNLOCK(src);
    if (g_atomic_int_get(interrupted) || gst_base_src_wait_playing(src) != GST_FLOW_OK)
      return GST_FLOW_FLUSHING;
    g_autoptr(GstClock) clock = gst_element_get_clock(GST_ELEMENT(src));
    if (!clock)
      return GST_FLOW_OK;

    GstClockTime base_time = gst_element_get_base_time(GST_ELEMENT(src));
    GstClockTime now = running_time(clock, base_time);
    GstClockTime due = playhead_catch_up(playhead, now);
    if (due <= now || !GST_CLOCK_TIME_IS_VALID(due))
      return GST_FLOW_OK;
    if (sleep_until(pacer, src, wakings, clock, base_time + due) != GST_CLOCK_UNSCHEDULED) {
      playhead_catch_up(playhead, running_time(clock, base_time));
      return GST_FLOW_OK;
    }
  }
}

void pacer_wake(Pacer *pacer, GstBaseSrc *src) {
  GST_OBJECT_LOCK(src);
  pacer->wakings++;
  element_wake(&pacer->wait);
  GST_OBJECT_UNLOCK(src);
}
