#include "merger.h"

#include "common/lock.h"

/* The most that waits in one track, with each packet's own weight. */
#define MOST_BYTES (64 << 20)
#define PACKET_BYTES 512
/* A source that can wait is let ahead only this far, while the reader has work. */
#define ENOUGH_BYTES (2 << 20)

typedef struct {
  GQueue cues;
  gsize bytes;
  gboolean has_ended;
} Lane;

struct Merger {
  GMutex lock;
  GCond changed;
  Lane lanes[MEDIA_KINDS];
  gboolean is_live;
  gboolean lacks_sound; /* it was waited for in vain, and has not come since */
};

void cue_free(Cue *cue) {
  gst_caps_unref(cue->packet.caps);
  gst_buffer_unref(cue->packet.buffer);
  g_free(cue);
}

Merger *merger_new(const gboolean expected[MEDIA_KINDS]) {
  Merger *self = g_new0(Merger, 1);
  g_mutex_init(&self->lock);
  g_cond_init(&self->changed);
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    self->lanes[track].has_ended = !expected[track];
  return self;
}

void merger_free(Merger *self) {
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    g_list_free_full(self->lanes[track].cues.head, (GDestroyNotify)cue_free);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->changed);
  g_free(self);
}

static gsize weight_of(const Cue *cue) {
  return gst_buffer_get_size(cue->packet.buffer) + PACKET_BYTES;
}

static gboolean is_awaited(const Lane *lane) {
  return !lane->has_ended && lane->cues.length == 0;
}

static gboolean is_full(const Merger *self, MediaKind track) {
  gboolean has_work = !self->is_live && !is_awaited(&self->lanes[!track]);
  return self->lanes[track].bytes > (has_work ? ENOUGH_BYTES : MOST_BYTES);
}

gboolean merger_add(Merger *self, Cue cue) {
  LOCKED(self);
  MediaKind track = cue.packet.track;
  Lane *lane = &self->lanes[track];
  self->is_live = cue.is_live;
  while (!cue.is_live && !lane->has_ended && is_full(self, track))
    g_cond_wait(&self->changed, &self->lock);
  if (lane->has_ended || is_full(self, track))
    return lane->has_ended;
  Cue *kept = g_new(Cue, 1);
  *kept = cue;
  gst_caps_ref(cue.packet.caps);
  gst_buffer_ref(cue.packet.buffer);
  g_queue_push_tail(&lane->cues, kept);
  lane->bytes += weight_of(kept);
  self->lacks_sound &= track != MEDIA_AUDIO;
  g_cond_broadcast(&self->changed);
  return TRUE;
}

gboolean merger_end(Merger *self, MediaKind track) {
  LOCKED(self);
  self->lanes[track].has_ended = TRUE;
  g_cond_broadcast(&self->changed);
  return self->lanes[!track].has_ended;
}

static const Packet *packet_at(const GList *link) {
  return link ? &((const Cue *)link->data)->packet : NULL;
}

static gboolean gives_up_on_sound(const Merger *self) {
  const GQueue *frames = &self->lanes[MEDIA_VIDEO].cues;
  GstClockTimeDiff span = packet_at(frames->tail)->dts - packet_at(frames->head)->dts;
  return self->lacks_sound || is_full(self, MEDIA_VIDEO) ||
         (self->is_live && span > (gint64)SOUND_PATIENCE);
}

/* The lane whose first packet is next, or NULL if that cannot be told yet. */
static Lane *next_lane(Merger *self) {
  Lane *video = &self->lanes[MEDIA_VIDEO], *audio = &self->lanes[MEDIA_AUDIO];
  const Packet *frame = packet_at(video->cues.head), *sound = packet_at(audio->cues.head);
  if (!frame)
    return sound && (video->has_ended || is_full(self, MEDIA_AUDIO)) ? audio : NULL;
  if (!sound)
    return audio->has_ended || (self->lacks_sound = gives_up_on_sound(self)) ? video : NULL;
  /* A file may start at a keyframe, so all sound from before it is shown goes first. */
  return sound->pts < (frame->entry ? frame->pts : frame->dts) ? audio : video;
}

Cue *merger_take(Merger *self, const Packet **next_sound) {
  LOCKED(self);
  Lane *lane, *audio = &self->lanes[MEDIA_AUDIO];
  while (!(lane = next_lane(self))) {
    if (audio->has_ended && self->lanes[MEDIA_VIDEO].has_ended)
      return NULL;
    g_cond_wait(&self->changed, &self->lock);
  }
  Cue *cue = g_queue_pop_head(&lane->cues);
  lane->bytes -= weight_of(cue);
  *next_sound = lane == audio ? NULL : packet_at(audio->cues.head);
  g_cond_broadcast(&self->changed);
  return cue;
}
