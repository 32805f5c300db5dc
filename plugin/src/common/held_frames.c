#include "held_frames.h"

#include <string.h>

static guint64 nearest_frame(const GstVideoInfo *info, GstClockTime time) {
  return gst_util_uint64_scale_round(time, info->fps_n, info->fps_d * GST_SECOND);
}

static GstClockTime start_of(const GstVideoInfo *info, guint64 frame) {
  return gst_util_uint64_scale(frame, info->fps_d * GST_SECOND, info->fps_n);
}

guint64 frames_in(const GstVideoInfo *info, GstBuffer *buffer) {
  if (info->fps_n <= 0 || !GST_BUFFER_PTS_IS_VALID(buffer) || !GST_BUFFER_DURATION_IS_VALID(buffer))
    return 1;
  return MAX(1, nearest_frame(info, GST_BUFFER_DURATION(buffer)));
}

GstClockTime frames_time(const GstVideoInfo *info, GstBuffer *buffer, guint64 index) {
  GstClockTime pts = GST_BUFFER_PTS(buffer);
  if (index == 0 || !GST_CLOCK_TIME_IS_VALID(pts))
    return pts;
  if (index == frames_in(info, buffer) && GST_BUFFER_DURATION_IS_VALID(buffer))
    return pts + GST_BUFFER_DURATION(buffer);
  if (info->fps_n <= 0)
    return pts;
  guint64 first = nearest_frame(info, pts);
  return pts + (start_of(info, first + index) - start_of(info, first));
}

GstBuffer *frames_slice(const GstVideoInfo *info, GstBuffer *buffer, guint64 from, guint64 to) {
  if (from == 0 && to == frames_in(info, buffer))
    return gst_buffer_ref(buffer);
  GstBuffer *slice = gst_buffer_copy(buffer);
  GST_BUFFER_PTS(slice) = frames_time(info, buffer, from);
  GST_BUFFER_DTS(slice) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION(slice) = frames_time(info, buffer, to) - GST_BUFFER_PTS(slice);
  GST_BUFFER_OFFSET(slice) = GST_BUFFER_OFFSET_END(slice) = GST_BUFFER_OFFSET_NONE;
  if (from > 0)
    GST_BUFFER_FLAG_UNSET(slice, GST_BUFFER_FLAG_DISCONT);
  return slice;
}

gboolean frames_share_memory(GstBuffer *a, GstBuffer *b) {
  guint count = gst_buffer_n_memory(a);
  if (count == 0 || count != gst_buffer_n_memory(b))
    return FALSE;
  for (guint i = 0; i < count; i++)
    if (gst_buffer_peek_memory(a, i) != gst_buffer_peek_memory(b, i))
      return FALSE;
  return TRUE;
}

/* Compares row by row, as the padding between rows holds anything. */
static gboolean same_plane(const GstVideoFrame *a, const GstVideoFrame *b, guint plane) {
  gsize row = 0;
  gssize rows = 0;
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS(a); c++) {
    if (GST_VIDEO_FRAME_COMP_PLANE(a, c) != plane)
      continue;
    row = MAX(row, (gsize)GST_VIDEO_FRAME_COMP_WIDTH(a, c) * GST_VIDEO_FRAME_COMP_PSTRIDE(a, c));
    rows = MAX(rows, GST_VIDEO_FRAME_COMP_HEIGHT(a, c));
  }
  gssize stride_a = GST_VIDEO_FRAME_PLANE_STRIDE(a, plane);
  gssize stride_b = GST_VIDEO_FRAME_PLANE_STRIDE(b, plane);
  if (row == 0 || (gssize)row > MIN(stride_a, stride_b))
    return FALSE;
  for (gssize y = 0; y < rows; y++)
    if (memcmp((guint8 *)a->data[plane] + y * stride_a, (guint8 *)b->data[plane] + y * stride_b,
               row) != 0)
      return FALSE;
  return TRUE;
}

static gboolean same_pixels(const GstVideoInfo *info, GstBuffer *a, GstBuffer *b) {
  GstVideoFrame frame_a, frame_b;
  if (!gst_video_frame_map(&frame_a, (GstVideoInfo *)info, a, GST_MAP_READ))
    return FALSE;
  gboolean same = gst_video_frame_map(&frame_b, (GstVideoInfo *)info, b, GST_MAP_READ);
  if (same) {
    for (guint plane = 0; same && plane < GST_VIDEO_INFO_N_PLANES(info); plane++)
      same = same_plane(&frame_a, &frame_b, plane);
    gst_video_frame_unmap(&frame_b);
  }
  gst_video_frame_unmap(&frame_a);
  return same;
}

/* These change what is seen without changing a pixel in memory. */
static gboolean has_visible_meta(GstBuffer *buffer) {
  return gst_buffer_get_video_crop_meta(buffer) ||
         gst_buffer_get_video_overlay_composition_meta(buffer);
}

gboolean frames_equal(const GstVideoInfo *info, gboolean readable, GstBuffer *a, GstBuffer *b) {
  if (has_visible_meta(a) || has_visible_meta(b))
    return FALSE;
  if (frames_share_memory(a, b))
    return TRUE;
  guint irregular = GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED;
  return readable && !(info->finfo->flags & irregular) &&
         GST_VIDEO_INFO_INTERLACE_MODE(info) <= GST_VIDEO_INTERLACE_MODE_MIXED &&
         same_pixels(info, a, b);
}
