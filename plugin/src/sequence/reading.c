#include "reading.h"

#include "common/crossfade.h"
#include "common/lock.h"
#include "layout.h"

#include <string.h>

#define SOUND_STEP (20 * GST_MSECOND)
/* What was true of a frame in its part, and is not in the output. */
#define STALE_FLAGS                                                                                \
  (GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_GAP |                        \
   GST_VIDEO_BUFFER_FLAG_INTERLACED)

/* What one part has at a place. It holds its own reference, and is read without the lock. */
typedef struct {
  GstBuffer *buffer; /* NULL for black, or for silence */
  guint64 offset;    /* of the place in the buffer's samples */
  gboolean still;
} Layer;

/* A stretch of the output in which nothing starts or ends. */
typedef struct {
  guint64 start, end;
  Layer layers[2]; /* the earlier part first */
  guint count;
  guint64 fade_start, fade_length;
} Stretch;

/* Adds the part's layer. FALSE if its data has yet to come. */
static gboolean add_layer(Stretch *stretch, Part *part, MediaKind kind, guint64 part_start) {
  Inlet *inlet = &part->inlets[kind];
  guint64 place = stretch->start - part_start;
  const Run *run = reel_seek(&inlet->reel, place);
  if (!run && !inlet->ended)
    return FALSE;
  Layer *layer = &stretch->layers[stretch->count++];
  if (run) {
    *layer = (Layer){run->buffer, place - run->start, run->still};
    stretch->end = MIN(stretch->end, part_start + run->end);
  } else {
    *layer = (Layer){kind == MEDIA_VIDEO ? inlet->reel.last.buffer : NULL, 0, TRUE};
  }
  return TRUE;
}

/* Finds what lies at the reader's position, which is settled. Needs the lock. */
static gboolean find_stretch(Sequence *self, MediaKind kind, Stretch *stretch) {
  *stretch = (Stretch){.start = self->positions[kind],
                       .end = layout_from_units(self, kind, self->settled)};
  for (GList *item = self->parts.head; item && stretch->count < 2; item = item->next) {
    Part *part = item->data;
    guint64 start = layout_from_units(self, kind, part->start);
    guint64 end = layout_from_units(self, kind, part->start + part->length);
    if (end <= stretch->start || start == end)
      continue;
    if (start > stretch->start) {
      stretch->end = MIN(stretch->end, start);
      break;
    }
    stretch->end = MIN(stretch->end, end);
    stretch->fade_start = start;
    stretch->fade_length = layout_from_units(self, kind, part->start + part->fade) - start;
    if (!add_layer(stretch, part, kind, start))
      return FALSE;
  }
  return TRUE;
}

static guint64 longest_buffer(const Sequence *self, MediaKind kind, const Stretch *stretch) {
  if (kind == MEDIA_AUDIO)
    return layout_count_in(self, kind, SOUND_STEP * (self->settings.live ? 1 : 5));
  return stretch->count == 1 && stretch->layers[0].still ? self->settings.hold : 1;
}

static GstFlowReturn take_stretch(Sequence *self, MediaKind kind, Stretch *stretch) {
  LOCKED(self);
  for (;; g_cond_wait(&self->changed, &self->lock)) {
    if (self->closing)
      return GST_FLOW_FLUSHING;
    gboolean is_settled =
        self->has_format && self->positions[kind] < layout_from_units(self, kind, self->settled);
    if (is_settled && find_stretch(self, kind, stretch))
      break;
    if (self->ending || (self->complete && !is_settled))
      return GST_FLOW_EOS;
  }
  stretch->end = MIN(stretch->end, stretch->start + longest_buffer(self, kind, stretch));
  for (guint i = 0; i < stretch->count; i++)
    if (stretch->layers[i].buffer)
      gst_buffer_ref(stretch->layers[i].buffer);
  /* What has been read is let go of now, so that the next element may write in it. */
  self->positions[kind] = stretch->end;
  for (GList *item = self->parts.head; item; item = item->next) {
    Part *part = item->data;
    guint64 start = layout_from_units(self, kind, part->start);
    reel_seek(&part->inlets[kind].reel, stretch->end - MIN(start, stretch->end));
  }
  g_cond_broadcast(&self->changed);
  return GST_FLOW_OK;
}

static GstBuffer *black_frame(const GstVideoInfo *info) {
  GstBuffer *frame = gst_buffer_new_allocate(NULL, info->size, NULL);
  gst_buffer_memset(frame, 0, 16, info->offset[1]);
  gst_buffer_memset(frame, info->offset[1], 128, info->size - info->offset[1]);
  return frame;
}

static GstBuffer *picture_of(Sequence *self, Stretch *stretch) {
  Layer *from = &stretch->layers[0], *to = &stretch->layers[1];
  for (Layer *layer = from; layer < from + stretch->count; layer++) {
    if (!layer->buffer && !self->black)
      self->black = black_frame(&self->video);
    if (!layer->buffer)
      layer->buffer = gst_buffer_ref(self->black);
  }
  if (stretch->count == 1) {
    GstBuffer *own = gst_buffer_make_writable(g_steal_pointer(&from->buffer));
    if (stretch->start == stretch->fade_start + stretch->fade_length)
      GST_BUFFER_FLAG_SET(own, FRAME_FLAG_NEW_SCENE);
    else if (from->offset > 0)
      GST_BUFFER_FLAG_UNSET(own, FRAME_FLAG_NEW_SCENE);
    return own;
  }
  return crossfade_frame(&self->video, from->buffer, to->buffer,
                         stretch->start - stretch->fade_start, stretch->fade_length,
                         from->still && to->still);
}

/* Straight lines, whose sum never clips. */
static gfloat gain_of(const Stretch *stretch, guint layer, guint64 sample) {
  if (stretch->count == 1)
    return 1;
  gfloat share = (stretch->start + sample - stretch->fade_start + 0.5) / stretch->fade_length;
  return layer == 1 ? share : 1 - share;
}

static GstBuffer *sound_of(const Sequence *self, const Stretch *stretch) {
  gsize channels = self->settings.channels, samples = stretch->end - stretch->start;
  gfloat *sum = g_new0(gfloat, samples * channels);
  for (guint i = 0; i < stretch->count; i++) {
    const Layer *layer = &stretch->layers[i];
    GstMapInfo map;
    if (!layer->buffer || !gst_buffer_map(layer->buffer, &map, GST_MAP_READ))
      continue;
    const gfloat *values = (const gfloat *)map.data + layer->offset * channels;
    for (gsize sample = 0; sample < samples; sample++) {
      gfloat gain = gain_of(stretch, i, sample);
      for (gsize at = sample * channels; at < (sample + 1) * channels; at++)
        sum[at] += gain * values[at];
    }
    gst_buffer_unmap(layer->buffer, &map);
  }
  return gst_buffer_new_wrapped(sum, samples * channels * sizeof *sum);
}

GstFlowReturn reading_next(Sequence *self, MediaKind kind, GstBuffer **given) {
  Stretch stretch;
  GstFlowReturn flow = take_stretch(self, kind, &stretch);
  if (flow != GST_FLOW_OK)
    return flow;
  GstBuffer *buffer = kind == MEDIA_VIDEO ? picture_of(self, &stretch) : sound_of(self, &stretch);
  for (guint i = 0; i < stretch.count; i++)
    gst_buffer_replace(&stretch.layers[i].buffer, NULL);
  if (!buffer)
    return GST_FLOW_ERROR;
  GST_BUFFER_FLAG_UNSET(buffer, STALE_FLAGS);
  GST_BUFFER_PTS(buffer) = layout_time_of(self, kind, stretch.start);
  GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION(buffer) = layout_time_of(self, kind, stretch.end) - GST_BUFFER_PTS(buffer);
  GST_BUFFER_OFFSET(buffer) = stretch.start;
  GST_BUFFER_OFFSET_END(buffer) = stretch.end;
  *given = buffer;
  return GST_FLOW_OK;
}
