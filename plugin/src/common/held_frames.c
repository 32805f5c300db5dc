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
    GST_BUFFER_FLAG_UNSET(slice, GST_BUFFER_FLAG_DISCONT | FRAME_FLAG_NEW_SCENE);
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

gboolean frames_map(MappedFrame *frame, const GstVideoInfo *info, GstBuffer *buffer) {
  if (!gst_video_frame_map(frame, (GstVideoInfo *)info, buffer, GST_MAP_READ))
    frame->buffer = NULL;
  return frame->buffer != NULL;
}

void frames_unmap(MappedFrame *frame) {
  if (frame->buffer)
    gst_video_frame_unmap(frame);
}

PlaneSize frames_plane_size(const GstVideoInfo *info, guint plane) {
  PlaneSize size = {0, 0};
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS(info); c++) {
    if (GST_VIDEO_INFO_COMP_PLANE(info, c) != plane)
      continue;
    gsize bytes = (gsize)GST_VIDEO_INFO_COMP_WIDTH(info, c) * GST_VIDEO_INFO_COMP_PSTRIDE(info, c);
    size.bytes = MAX(size.bytes, bytes);
    size.rows = MAX(size.rows, (gsize)GST_VIDEO_INFO_COMP_HEIGHT(info, c));
  }
  return size;
}

static gboolean same_plane(const MappedFrame *a, const MappedFrame *b, guint plane) {
  PlaneSize size = frames_plane_size(&a->info, plane);
  if (size.bytes == 0 || (gssize)size.bytes > MIN(a->info.stride[plane], b->info.stride[plane]))
    return FALSE;
  for (gsize y = 0; y < size.rows; y++)
    if (memcmp(frames_row(a, plane, y), frames_row(b, plane, y), size.bytes) != 0)
      return FALSE;
  return TRUE;
}

static gboolean same_pixels(const GstVideoInfo *info, GstBuffer *a, GstBuffer *b) {
  g_auto(MappedFrame) frame_a = {0}, frame_b = {0};
  gboolean same = frames_map(&frame_a, info, a) && frames_map(&frame_b, info, b);
  for (guint plane = 0; same && plane < GST_VIDEO_INFO_N_PLANES(info); plane++)
    same = same_plane(&frame_a, &frame_b, plane);
  return same;
}

/* These change what is seen without changing a pixel in memory. */
static gboolean has_visible_meta(GstBuffer *buffer) {
  return gst_buffer_get_video_crop_meta(buffer) ||
         gst_buffer_get_video_overlay_composition_meta(buffer);
}

static gboolean is_regular(const GstVideoInfo *info) {
  return !(info->finfo->flags & (GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED)) &&
         GST_VIDEO_INFO_INTERLACE_MODE(info) <= GST_VIDEO_INTERLACE_MODE_MIXED;
}

gboolean frames_equal(const GstVideoInfo *info, gboolean readable, GstBuffer *a, GstBuffer *b) {
  if (has_visible_meta(a) || has_visible_meta(b))
    return FALSE;
  if (frames_share_memory(a, b))
    return TRUE;
  return readable && is_regular(info) && same_pixels(info, a, b);
}

gboolean frames_mostly_equal(const GstVideoInfo *info, GstBuffer *a, GstBuffer *b) {
  enum { ROW_STEP = 8, PIECES = 16 };
  g_auto(MappedFrame) frame_a = {0}, frame_b = {0};
  if (!is_regular(info) || !frames_map(&frame_a, info, a) || !frames_map(&frame_b, info, b))
    return FALSE;
  PlaneSize size = frames_plane_size(info, 0);
  gsize piece = size.bytes / PIECES;
  gssize balance = 0;
  for (gsize y = 0; y < size.rows; y += ROW_STEP) {
    const guint8 *row_a = frames_row(&frame_a, 0, y), *row_b = frames_row(&frame_b, 0, y);
    for (gsize i = 0; i < PIECES; i++)
      balance += memcmp(row_a + i * piece, row_b + i * piece, piece) == 0 ? 1 : -1;
  }
  return piece > 0 && balance >= 0;
}

gboolean frames_are_scarce(GstBuffer *buffer) {
  guint most = 0;
  if (buffer->pool) {
    GstStructure *config = gst_buffer_pool_get_config(buffer->pool);
    gst_buffer_pool_config_get_params(config, NULL, NULL, NULL, &most);
    gst_structure_free(config);
  }
  return most > 0;
}
