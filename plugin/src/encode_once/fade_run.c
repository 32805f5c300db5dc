#include "fade_run.h"

#include "common/crossfade.h"
#include "picture/vectors.h"

#include <math.h>

/* Each of the frames that are compared was rounded by up to a level, and so is their mixture. */
#define TOLERANCE 3
#define WHOLE 256

gboolean fade_run_takes(const GstVideoInfo *info) {
  GstVideoFormat format = GST_VIDEO_INFO_FORMAT(info);
  return (format == GST_VIDEO_FORMAT_I420 || format == GST_VIDEO_FORMAT_NV12) && info->fps_n > 0 &&
         !GST_VIDEO_INFO_IS_INTERLACED(info);
}

WIDEST_VECTORS static guint8 worst_error(const guint8 *from, const guint8 *to,
                                         const guint8 *between, gsize size, guint16 share) {
  guint16 rest = WHOLE - share;
  guint8 worst = 0;
  for (gsize i = 0; i < size; i++) {
    guint8 mixed = (guint16)(from[i] * rest + to[i] * share + WHOLE / 2) / WHOLE;
    guint8 error = MAX(mixed, between[i]) - MIN(mixed, between[i]);
    worst = MAX(worst, error);
  }
  return worst;
}

/* Whether `between` is `step` steps of `steps` on the way from one picture to another. */
static gboolean lies_between(const GstVideoInfo *info, GstBuffer *from, GstBuffer *between,
                             GstBuffer *to, guint step, guint steps) {
  gdouble start, middle, end;
  if (crossfade_place(between, from, &start) && crossfade_place(between, between, &middle) &&
      crossfade_place(between, to, &end))
    return fabs(start + (end - start) * step / steps - middle) * WHOLE <= 1;

  g_auto(MappedFrame) a = {0}, b = {0}, mixed = {0};
  if (!frames_map(&a, info, from) || !frames_map(&b, info, to) ||
      !frames_map(&mixed, info, between))
    return FALSE;
  guint share = (WHOLE * step + steps / 2) / steps;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(info); plane++) {
    PlaneSize size = frames_plane_size(info, plane);
    for (gsize y = 0; y < size.rows; y++)
      if (worst_error(frames_row(&a, plane, y), frames_row(&b, plane, y),
                      frames_row(&mixed, plane, y), size.bytes, share) > TOLERANCE)
        return FALSE;
  }
  return TRUE;
}

gboolean fade_run_leads_to(const FadeRun *run, const GstVideoInfo *info, GstBuffer *frame) {
  GstClockTime end = frames_time(info, run->last, 1);
  guint steps = run->count + 1, older_step = MAX(1, 1u << g_bit_storage(run->count) >> 2);
  return ABS(GST_CLOCK_DIFF(end, GST_BUFFER_PTS(frame))) <= GST_MSECOND &&
         lies_between(info, run->from, run->last, frame, run->count, steps) &&
         lies_between(info, run->from, run->older, frame, older_step, steps);
}

void fade_run_add(FadeRun *run, GstBuffer *from, GstBuffer *frame) {
  if (run->count++ == 0) {
    run->start = GST_BUFFER_PTS(frame);
    gst_buffer_replace(&run->from, from);
    gst_buffer_replace(&run->newer, frame);
  }
  gst_buffer_replace(&run->last, frame);
  if ((run->count & (run->count - 1)) == 0) {
    gst_buffer_replace(&run->older, run->newer);
    gst_buffer_replace(&run->newer, frame);
  }
}

void fade_run_clear(FadeRun *run) {
  gst_buffer_replace(&run->from, NULL);
  gst_buffer_replace(&run->last, NULL);
  gst_buffer_replace(&run->older, NULL);
  gst_buffer_replace(&run->newer, NULL);
  run->count = 0;
}
