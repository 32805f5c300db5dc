#include "layout.h"

/* Encoders pad sound. Sound that outlasts its picture by no more than this is cut with it. */
#define PADDING (100 * GST_MSECOND)
#define READ_AHEAD (100 * GST_MSECOND)

static gint rate_n(const Sequence *self, MediaKind kind) {
  return kind == MEDIA_VIDEO ? self->video.fps_n : self->settings.rate;
}

static gint rate_d(const Sequence *self, MediaKind kind) {
  return kind == MEDIA_VIDEO ? self->video.fps_d : 1;
}

guint64 layout_count_in(const Sequence *self, MediaKind kind, GstClockTime time) {
  return gst_util_uint64_scale_round(time, rate_n(self, kind), rate_d(self, kind) * GST_SECOND);
}

GstClockTime layout_time_of(const Sequence *self, MediaKind kind, guint64 count) {
  return gst_util_uint64_scale(count, rate_d(self, kind) * GST_SECOND, rate_n(self, kind));
}

static guint64 convert(const Sequence *self, MediaKind from, guint64 count, MediaKind to) {
  return gst_util_uint64_scale_round(count, (guint64)rate_n(self, to) * rate_d(self, from),
                                     (guint64)rate_d(self, to) * rate_n(self, from));
}

guint64 layout_from_units(const Sequence *self, MediaKind kind, guint64 units) {
  return convert(self, sequence_lead(self), units, kind);
}

guint64 layout_crossfade(const Sequence *self) {
  return layout_count_in(self, sequence_lead(self), self->settings.crossfade);
}

gboolean layout_has_next(const Part *part) {
  const SequenceSettings *settings = &part->sequence->settings;
  return settings->loop || settings->parts[part->index + 1];
}

/* The picture says how long a part is. Its last frame stays for sound that goes on. */
static guint64 length_so_far(const Part *part) {
  const Sequence *self = part->sequence;
  const Inlet *video = &part->inlets[MEDIA_VIDEO];
  guint64 frames = video->reel.length, samples = part->inlets[MEDIA_AUDIO].reel.length;
  if (!video->ended)
    return frames;
  if (frames > 0 && layout_time_of(self, MEDIA_AUDIO, samples) <=
                        layout_time_of(self, MEDIA_VIDEO, frames) + PADDING)
    return frames;
  return MAX(convert(self, MEDIA_AUDIO, samples, sequence_lead(self)), samples > 0);
}

/* Where the fade to the next part starts, if the part ends at its present length. */
static guint64 unmixed_end(const Part *part) {
  guint64 fade_out = layout_has_next(part) ? layout_crossfade(part->sequence) : 0;
  guint64 before_fade = part->length - MIN(fade_out, part->length);
  return part->start + MAX(before_fade, MIN(part->length, part->fade));
}

void layout_update(Part *part) {
  Sequence *self = part->sequence;
  if (part->placed && !part->ended && self->has_format) {
    part->length = length_so_far(part);
    part->ended = part->inlets[MEDIA_VIDEO].ended && part->inlets[MEDIA_AUDIO].ended;
    if (part->ended && part->length > 0)
      part->length = MAX(part->length, part->fade);
    if (!self->ending)
      self->settled = unmixed_end(part);
  }
  /* With no reader, nothing else would empty a reel. */
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    if (self->positions[kind] == G_MAXUINT64)
      reel_seek(&part->inlets[kind].reel, G_MAXUINT64);
  g_cond_broadcast(&self->changed);
}

void layout_place(const Part *part, Part *next) {
  if (part) {
    next->start = unmixed_end(part);
    next->fade = part->length > 0 ? part->start + part->length - next->start : part->fade;
  }
  next->placed = TRUE;
  layout_update(next);
}

void layout_cut(Sequence *self) {
  guint64 read = 0;
  for (MediaKind kind = 0; self->has_format && kind < MEDIA_KINDS; kind++)
    if (self->positions[kind] != G_MAXUINT64)
      read = MAX(read, convert(self, kind, self->positions[kind], sequence_lead(self)));
  self->settled = MIN(self->settled, read);
  self->ending = TRUE;
  g_cond_broadcast(&self->changed);
}

gboolean layout_is_hungry(const Sequence *self) {
  if (self->ending)
    return FALSE;
  if (!self->has_format)
    return TRUE;
  MediaKind reader = self->positions[MEDIA_VIDEO] == G_MAXUINT64 ? MEDIA_AUDIO : MEDIA_VIDEO;
  guint64 position = self->positions[reader];
  return position != G_MAXUINT64 && layout_from_units(self, reader, self->settled) <=
                                        position + layout_count_in(self, reader, READ_AHEAD);
}

gboolean layout_waits_for(const Part *part) {
  return part->placed && !part->ended && layout_is_hungry(part->sequence);
}

gboolean layout_is_past(const Part *part) {
  const Sequence *self = part->sequence;
  for (MediaKind kind = 0; part->ended && part->length > 0 && kind < MEDIA_KINDS; kind++)
    if (self->positions[kind] < layout_from_units(self, kind, part->start + part->length))
      return FALSE;
  return part->ended;
}
