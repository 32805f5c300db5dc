#include "fader.h"

#include "common/crossfade.h"

/* The rate of a fade where the video has none. */
#define USUAL_RATE 25
/* Video of an uneven rate may stand for long. Such a frame is repeated, so that it can fade. */
#define LONG_FRAME (GST_SECOND / 5)
/* Matroska counts in milliseconds. */
#define SLACK GST_MSECOND

gboolean fader_set_caps(Fader *fader, GstEvent *caps_event) {
  GstCaps *caps;
  gst_event_parse_caps(caps_event, &caps);
  fader_clear(fader);
  return gst_video_info_from_caps(&fader->info, caps);
}

void fader_clear(Fader *fader) {
  gst_buffer_replace(&fader->filled, NULL);
}

GstClockTime fader_frame(const Fader *fader) {
  const GstVideoInfo *info = &fader->info;
  return info->fps_n > 0 ? gst_util_uint64_scale_int(GST_SECOND, info->fps_d, info->fps_n)
                         : GST_SECOND / USUAL_RATE;
}

GstClockTime fader_duration_of(const Fader *fader, GstBuffer *buffer) {
  return GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : fader_frame(fader);
}

static GstClockTime whole_frames(const Fader *fader, GstClockTime time) {
  GstClockTime frame = MAX(1, fader_frame(fader));
  return fader->info.fps_n > 0 ? (time + frame / 2) / frame * frame : time;
}

GstClockTime fader_out(const Fader *fader) {
  return whole_frames(fader, fader->out);
}

/* How far a fade of some length has come at `time`, from 0 to 1. */
static gdouble progress(GstClockTimeDiff time, GstClockTime length) {
  if (length == 0 || time + SLACK >= (GstClockTimeDiff)length)
    return 1;
  return time <= SLACK ? 0 : (gdouble)time / length;
}

/* A buffer, with its place in the video. */
typedef struct {
  GstBuffer *buffer;
  GstVideoInfo grid; /* has the rate at which it is split into frames, or none if it is not */
  GstClockTime start, end_of_video;
} Placed;

/* How much of the picture a frame shows, from 0 to 1. */
static gdouble share_of(const Fader *fader, const Placed *placed, guint64 index) {
  GstBuffer *buffer = placed->buffer;
  GstClockTime from = frames_time(&placed->grid, buffer, index) - GST_BUFFER_PTS(buffer);
  GstClockTime to = index + 1 < frames_in(&placed->grid, buffer)
                        ? frames_time(&placed->grid, buffer, index + 1) - GST_BUFFER_PTS(buffer)
                        : fader_duration_of(fader, buffer);
  gdouble share = progress(placed->start + from, whole_frames(fader, fader->in));
  if (!GST_CLOCK_TIME_IS_VALID(placed->end_of_video))
    return share;
  GstClockTimeDiff left = GST_CLOCK_DIFF(placed->start + to, placed->end_of_video);
  return MIN(share, progress(left, fader_out(fader)));
}

static GstBuffer *mixed(Fader *fader, GstBuffer *frame, gdouble share, gboolean still) {
  if (!fader->filled) {
    PictureLayout layout = {.video = fader->info};
    GstMemory *pixels = picture_fill(fader->color, &layout, NULL);
    if (!pixels)
      return NULL;
    fader->filled = gst_buffer_new();
    gst_buffer_append_memory(fader->filled, pixels);
  }
  GstBuffer *result = crossfade_mix(&fader->info, fader->filled, frame, share, still);
  if (!result)
    return NULL;
  gst_buffer_copy_into(result, frame, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  if (still)
    GST_BUFFER_FLAG_SET(result, FRAME_FLAG_FADING);
  return result;
}

GstFlowReturn fader_push(Fader *fader, GstPad *pad, GstBuffer *input, GstClockTime start,
                         GstClockTime end) {
  g_autoptr(GstBuffer) buffer = input;
  Placed placed = {buffer, fader->info, start, end};
  if (!fader->held) {
    gboolean is_long = fader_duration_of(fader, buffer) > MAX(LONG_FRAME, 2 * fader_frame(fader));
    placed.grid.fps_n = is_long ? USUAL_RATE : 0;
    placed.grid.fps_d = 1;
  }
  guint64 count = frames_in(&placed.grid, buffer);
  GstFlowReturn flow = GST_FLOW_OK;
  for (guint64 from = 0, to; from < count && flow == GST_FLOW_OK; from = to) {
    gdouble share = share_of(fader, &placed, from);
    for (to = from + 1; share == 1 && to < count && share_of(fader, &placed, to) == 1;)
      to++;
    /* With no reference left here, the next element may draw in a frame that passes whole. */
    g_autoptr(GstBuffer) slice = to - from == count ? g_steal_pointer(&buffer)
                                                    : frames_slice(&placed.grid, buffer, from, to);
    GstBuffer *frame =
        share == 1 ? g_steal_pointer(&slice) : mixed(fader, slice, share, fader->held && count > 1);
    if (!frame) {
      GST_ELEMENT_ERROR(GST_PAD_PARENT(pad), RESOURCE, NO_SPACE_LEFT,
                        ("Cannot fade a frame: out of memory."), (NULL));
      return GST_FLOW_ERROR;
    }
    flow = gst_pad_push(pad, frame);
  }
  return flow;
}
