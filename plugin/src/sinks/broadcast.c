#include "broadcast.h"

#include "common/lock.h"
#include "common/log.h"
#include "silence.h"

/* Starting from an old keyframe leaves a player that far behind for good, so a new reader waits
 * this long for a fresh one first. */
#define KEYFRAME_PATIENCE (300 * G_TIME_SPAN_MILLISECOND)
/* Expected audio is replaced after this long without any. */
#define AUDIO_PATIENCE G_TIME_SPAN_SECOND
/* A longer hole in the timeline is skipped rather than filled. */
#define MAX_SILENCE (10 * GST_SECOND)
#define NEVER G_MININT64

typedef struct {
  Tap *tap;
  gint64 since;
  gboolean asked;
} Newcomer;

struct _GstpipeBroadcast {
  GObject parent;
  GMutex lock;
  GCond detached;
  GstElement *owner; /* or NULL */
  gboolean expected[MEDIA_KINDS], ended, always_audio;

  guint64 lost, unread;
  GList *taps;      /* of Tap that get each packet */
  GList *newcomers; /* of Newcomer */

  GArray *recent; /* of Packet: empty, or everything since the last entry point */
  gsize recent_bytes;
  gint64 entry_arrived;
  gboolean slow; /* frames are further apart than KEYFRAME_PATIENCE */

  GstClockTimeDiff shift, last_dts; /* keep time rising across a seek */
  GstCaps *audio_caps;
  GstClockTimeDiff audio_dts, audio_end; /* where real audio may resume; where silence would */
  gint64 audio_missed_since;
  gboolean silent; /* the last audio was made here */
};

G_DEFINE_TYPE(GstpipeBroadcast, broadcast, G_TYPE_OBJECT)

static void clear_packet(gpointer data) {
  Packet *packet = data;
  gst_caps_unref(packet->caps);
  gst_buffer_unref(packet->buffer);
}

static void forget_recent(GstpipeBroadcast *self) {
  g_array_set_size(self->recent, 0);
  self->recent_bytes = 0;
}

static gboolean is_leading(const GstpipeBroadcast *self, const Packet *packet) {
  return packet->track == MEDIA_VIDEO || !self->expected[MEDIA_VIDEO];
}

static void write_to(GstpipeBroadcast *self, Tap *tap, const Packet *packet) {
  gboolean was_behind = tap_is_behind(tap);
  tap_write(tap, packet);
  self->lost += tap_is_behind(tap) && is_leading(self, packet);
  if (tap_is_behind(tap) && !was_behind)
    log_warning(self->owner, "A reader fell behind, and loses packets until it catches up");
  else if (was_behind && !tap_is_behind(tap))
    log_info(self->owner, "A reader caught up");
}

static void distribute(GstpipeBroadcast *self, const Packet *packet) {
  if (packet->entry) {
    forget_recent(self);
    self->entry_arrived = g_get_monotonic_time();
  }
  if (packet->entry || self->recent->len > 0) {
    gst_caps_ref(packet->caps);
    gst_buffer_ref(packet->buffer);
    g_array_append_vals(self->recent, packet, 1);
    self->recent_bytes += gst_buffer_get_size(packet->buffer);
    if (self->recent->len > TAP_MAX_PACKETS || self->recent_bytes > TAP_MAX_BYTES / 2)
      forget_recent(self);
  }
  for (GList *link = self->taps; link; link = link->next)
    write_to(self, link->data, packet);
}

/* Lets in the newcomers whose wait is over. Returns TRUE if one is newly left waiting. */
static gboolean admit(GstpipeBroadcast *self, gboolean may_ask) {
  gboolean ask = FALSE;
  gint64 now = g_get_monotonic_time();
  gboolean fresh = self->slow || now - self->entry_arrived < KEYFRAME_PATIENCE;
  for (GList *link = self->newcomers, *next; link; link = next) {
    Newcomer *newcomer = link->data;
    next = link->next;
    if (self->ended ||
        (self->recent->len > 0 && (fresh || now - newcomer->since >= KEYFRAME_PATIENCE))) {
      log_debug(self->owner, "Starting a reader with the %u packets since the last keyframe",
                self->recent->len);
      for (guint i = 0; i < self->recent->len; i++)
        tap_write(newcomer->tap, &g_array_index(self->recent, Packet, i));
      if (self->ended)
        tap_end(newcomer->tap);
      self->taps = g_list_prepend(self->taps, newcomer->tap);
      self->newcomers = g_list_delete_link(self->newcomers, link);
      g_free(newcomer);
    } else if (may_ask && !newcomer->asked) {
      log_debug(self->owner, "Asking for a keyframe for a new reader");
      ask = newcomer->asked = TRUE;
    }
  }
  return ask;
}

static gboolean audio_is_missing(GstpipeBroadcast *self) {
  if (!self->expected[MEDIA_AUDIO])
    return self->always_audio;
  gint64 now = g_get_monotonic_time();
  if (self->audio_missed_since == NEVER)
    self->audio_missed_since = now;
  return now - self->audio_missed_since > AUDIO_PATIENCE;
}

static void accompany(GstpipeBroadcast *self, const Packet *picture) {
  if (self->audio_end == NEVER || picture->dts - self->audio_end > (gint64)MAX_SILENCE)
    self->audio_end = picture->dts;
  if (!audio_is_missing(self))
    return;
  if (!self->silent)
    log_info(self->owner, "No audio comes, so silence is sent");
  self->silent = TRUE;
  if (!self->audio_caps)
    self->audio_caps = silence_caps();
  g_autoptr(GstBuffer) frame = silence_frame(self->audio_caps);
  GstClockTime length = GST_BUFFER_DURATION(picture->buffer);
  GstClockTimeDiff until = picture->dts + (length <= MAX_SILENCE ? (gint64)length : 0);
  while (frame && self->audio_end <= until) {
    distribute(self, &(Packet){MEDIA_AUDIO, self->audio_caps, frame, self->audio_end,
                               self->audio_end, FALSE});
    self->audio_dts = self->audio_end += GST_BUFFER_DURATION(frame);
  }
}

/* Returns FALSE for audio whose time has already been covered. */
static gboolean note_audio(GstpipeBroadcast *self, const Packet *packet) {
  self->audio_missed_since = NEVER;
  if (packet->dts < self->audio_dts)
    return FALSE;
  if (self->silent)
    log_info(self->owner, "Audio has come, and replaces the silence");
  self->silent = FALSE;
  gst_caps_replace(&self->audio_caps, packet->caps);
  self->audio_dts = self->audio_end = packet->dts;
  if (GST_BUFFER_DURATION_IS_VALID(packet->buffer))
    self->audio_end += GST_BUFFER_DURATION(packet->buffer);
  return TRUE;
}

gboolean broadcast_write(GstpipeBroadcast *self, Packet packet) {
  LOCKED(self);
  if (self->ended)
    return FALSE;
  gboolean leads = is_leading(self, &packet);
  if (leads) {
    self->unread += !self->taps && !self->newcomers;
    if (packet.dts + self->shift < self->last_dts) {
      log_info(self->owner, "Time ran backwards, so it is shifted to go on rising");
      self->shift = self->last_dts + GST_MSECOND - packet.dts;
    }
    self->last_dts = packet.dts + self->shift;
    self->slow = GST_BUFFER_DURATION_IS_VALID(packet.buffer) &&
                 GST_BUFFER_DURATION(packet.buffer) > KEYFRAME_PATIENCE * GST_USECOND;
  }
  packet.pts += self->shift;
  packet.dts += self->shift;
  packet.entry = leads && !GST_BUFFER_FLAG_IS_SET(packet.buffer, GST_BUFFER_FLAG_DELTA_UNIT);

  if (packet.track == MEDIA_AUDIO && !note_audio(self, &packet))
    return FALSE;
  distribute(self, &packet);
  if (packet.track == MEDIA_VIDEO)
    accompany(self, &packet);
  return admit(self, packet.track == MEDIA_VIDEO);
}

void broadcast_set_owner(GstpipeBroadcast *self, GstElement *owner) {
  LOCKED(self);
  self->owner = owner;
}

void broadcast_expect(GstpipeBroadcast *self, MediaKind track, gboolean expected) {
  LOCKED(self);
  self->expected[track] = expected;
}

gboolean broadcast_expects(GstpipeBroadcast *self, MediaKind track) {
  LOCKED(self);
  return self->expected[track];
}

void broadcast_open(GstpipeBroadcast *self, gboolean always_audio) {
  LOCKED(self);
  self->ended = self->silent = FALSE;
  self->always_audio = always_audio;
  self->shift = self->lost = self->unread = 0;
  self->last_dts = self->audio_dts = self->audio_end = self->audio_missed_since = NEVER;
}

void broadcast_end(GstpipeBroadcast *self) {
  LOCKED(self);
  if (self->ended)
    return;
  self->ended = TRUE;
  for (GList *link = self->taps; link; link = link->next)
    tap_end(link->data);
  admit(self, FALSE);
}

gboolean broadcast_has_ended(GstpipeBroadcast *self) {
  LOCKED(self);
  return self->ended;
}

void broadcast_close(GstpipeBroadcast *self) {
  broadcast_end(self);
  LOCKED(self);
  for (GList *link = self->taps; link; link = link->next)
    tap_abort(link->data);
  forget_recent(self);
  gst_caps_replace(&self->audio_caps, NULL);
}

Tap *broadcast_attach(GstpipeBroadcast *self, GstBin *bin) {
  LOCKED(self);
  Tap *tap = tap_new(bin);
  Newcomer *newcomer = g_new(Newcomer, 1);
  *newcomer = (Newcomer){tap, g_get_monotonic_time(), FALSE};
  self->newcomers = g_list_prepend(self->newcomers, newcomer);
  admit(self, FALSE);
  return tap;
}

void broadcast_detach(GstpipeBroadcast *self, Tap *tap) {
  LOCKED(self);
  self->taps = g_list_remove(self->taps, tap);
  for (GList *link = self->newcomers; link; link = link->next) {
    if (((Newcomer *)link->data)->tap == tap) {
      g_free(link->data);
      self->newcomers = g_list_delete_link(self->newcomers, link);
      break;
    }
  }
  tap_free(tap);
  g_cond_broadcast(&self->detached);
}

BroadcastCounts broadcast_counts(GstpipeBroadcast *self) {
  LOCKED(self);
  guint readers = g_list_length(self->taps) + g_list_length(self->newcomers);
  return (BroadcastCounts){readers, self->lost, self->unread};
}

void broadcast_await_no_readers(GstpipeBroadcast *self, gint64 deadline) {
  LOCKED(self);
  while ((self->taps || self->newcomers) &&
         g_cond_wait_until(&self->detached, &self->lock, deadline))
    continue;
}

static void broadcast_finalize(GObject *object) {
  GstpipeBroadcast *self = GSTPIPE_BROADCAST(object);
  g_array_unref(self->recent);
  gst_caps_replace(&self->audio_caps, NULL);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->detached);
  G_OBJECT_CLASS(broadcast_parent_class)->finalize(object);
}

static void broadcast_class_init(GstpipeBroadcastClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = broadcast_finalize;
}

static void broadcast_init(GstpipeBroadcast *self) {
  g_mutex_init(&self->lock);
  g_cond_init(&self->detached);
  self->recent = g_array_new(FALSE, FALSE, sizeof(Packet));
  g_array_set_clear_func(self->recent, clear_packet);
}

GstpipeBroadcast *broadcast_new(void) {
  return g_object_new(broadcast_get_type(), NULL);
}
