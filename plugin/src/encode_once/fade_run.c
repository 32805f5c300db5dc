#include "fade_run.h"

#include "common/held_frames.h"
#include "picture/vectors.h"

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

gboolean fade_run_leads_to(const FadeRun *run, const GstVideoInfo *info, GstBuffer *frame) {
  GstClockTime end = frames_time(info, run->last, 1);
  if (ABS(GST_CLOCK_DIFF(end, GST_BUFFER_PTS(frame))) > GST_MSECOND)
    return FALSE;
  g_auto(MappedFrame) from = {0}, to = {0}, last = {0}, older = {0};
  if (!frames_map(&from, info, run->from) || !frames_map(&to, info, frame) ||
      !frames_map(&last, info, run->last) || !frames_map(&older, info, run->older))
    return FALSE;
  guint steps = run->count + 1, older_step = MAX(1, 1u << g_bit_storage(run->count) >> 2);
  guint last_share = (WHOLE * run->count + steps / 2) / steps;
  guint older_share = (WHOLE * older_step + steps / 2) / steps;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(info); plane++) {
    PlaneSize size = frames_plane_size(info, plane);
    for (gsize y = 0; y < size.rows; y++) {
      const guint8 *a = frames_row(&from, plane, y), *b = frames_row(&to, plane, y);
      if (worst_error(a, b, frames_row(&last, plane, y), size.bytes, last_share) > TOLERANCE ||
          worst_error(a, b, frames_row(&older, plane, y), size.bytes, older_share) > TOLERANCE)
        return FALSE;
    }
  }
  return TRUE;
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
