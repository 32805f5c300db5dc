/* A buffer's "lead" is how long before its turn it arrives. A late buffer lengthens the offset at
 * once. A live feed whose lead has been needlessly long for a while has it shortened.
 *
 * A radio has no frames to drop or repeat unheard. Its lead is kept between two bounds by taking a
 * few samples more or fewer for each tick, and between them its samples are left as they are. */
#include "playout.h"

#include <math.h>

#include "common/lock.h"
#include "common/log.h"
#include "format.h"
#include "stretch.h"

#define MS(count) ((GstClockTimeDiff)(count)*1000000)

/* The lead to aim for, which is the jitter that passes unseen. */
#define TARGET_LEAD MS(200)
/* A live feed may keep this much more before it is made to catch up. */
#define SPARE_LEAD MS(200)
/* A feed that is not live is held back to this lead. */
#define PACED_LEAD MS(600)
/* More than this from a live feed is a leap in its timestamps. */
#define MAX_LEAD MS(2000)
/* Audio that is not live and is being dropped must neither race ahead nor hold the video up. */
#define ASTRAY_PAUSE MS(20)
/* The shortest lead is judged over a window. The first is brief: feeds tend to open in a burst. */
#define FIRST_WINDOW MS(1000)
#define WINDOW MS(10000)
/* Audio whose timestamp is this close to the end of the last buffer follows it without a seam. */
#define AUDIO_SLACK (SWITCH_AUDIO_RATE / 25)
/* A frame this close to the next free slot takes it. Over a half, so that timestamps which waver
 * between two slots do not drop and repeat frames by turns. */
#define SLOT_SLACK 0.75

/* A radio starts with this lead, and is slowed when it has less: by a sample a tick for each step.
 */
#define RADIO_LEAD MS(1000)
#define RADIO_SLOWING_STEP MS(100)
/* The burst that a station opens with is kept, to ride out stalls. Beyond this it is hurried. */
#define RADIO_LONG_LEAD MS(20000)
#define RADIO_HURRYING_STEP MS(1000)
/* What comes faster still is held back, as a file is. */
#define RADIO_PACED_LEAD MS(60000)
/* Five samples in a tick are half a percent, or a twelfth of a semitone. */
#define RADIO_MAX_SLIP 5

typedef struct {
  gint64 position; /* A slot for video, a sample of the feed for audio. */
  GstBuffer *buffer;
} Entry;

struct FeedPlayout {
  GstElement *owner;
  GMutex lock;
  gdouble period; /* Of an output frame, in nanoseconds. */
  GstClockTimeDiff timeout;
  GQueue video, audio;

  gboolean anchored;
  GstClockTimeDiff origin; /* The feed's time at slot 0. */
  gint64 shift;            /* Slot s is the output's frame s + shift. */
  GstClockTimeDiff window_end, shortest_lead;

  gboolean has_video, has_audio;
  GstClockTimeDiff last_video_time;
  gint64 last_slot, next_sample;

  gboolean radio, ran_dry;
  gint slip;      /* The samples to take for each tick beyond those that it lasts, */
  gint64 slipped; /* and their sum so far. */
};

static void enqueue(GQueue *queue, gint64 position, GstBuffer *buffer) {
  Entry *entry = g_new(Entry, 1);
  *entry = (Entry){position, buffer};
  g_queue_push_tail(queue, entry);
}

static void drop_head(GQueue *queue) {
  Entry *entry = g_queue_pop_head(queue);
  gst_buffer_unref(entry->buffer);
  g_free(entry);
}

static void drop_before(GQueue *queue, gint64 position) {
  while (queue->head && ((Entry *)queue->head->data)->position < position)
    drop_head(queue);
}

static void forget(FeedPlayout *self) {
  drop_before(&self->video, G_MAXINT64);
  drop_before(&self->audio, G_MAXINT64);
  self->anchored = self->has_video = self->has_audio = self->ran_dry = FALSE;
  self->slipped = self->slip = 0;
}

FeedPlayout *feed_playout_new(GstElement *owner, gint fps_n, gint fps_d, GstClockTime timeout) {
  FeedPlayout *self = g_new0(FeedPlayout, 1);
  self->owner = owner;
  g_mutex_init(&self->lock);
  self->period = (gdouble)GST_SECOND * fps_d / fps_n;
  self->timeout = timeout;
  return self;
}

FeedPlayout *feed_playout_new_radio(GstElement *owner) {
  FeedPlayout *self = feed_playout_new(owner, SWITCH_AUDIO_TICKS, 1, RADIO_PACED_LEAD);
  self->radio = TRUE;
  return self;
}

void feed_playout_free(FeedPlayout *self) {
  forget(self);
  g_mutex_clear(&self->lock);
  g_free(self);
}

void feed_playout_reset(FeedPlayout *self) {
  LOCKED(self);
  forget(self);
}

static GstClockTimeDiff from_samples(gint64 samples) {
  return llround((gdouble)samples * GST_SECOND / SWITCH_AUDIO_RATE);
}

/* What to add to a time in the feed to get the output's. */
static GstClockTimeDiff offset(const FeedPlayout *self) {
  return llround(self->shift * self->period) - self->origin - from_samples(self->slipped);
}

static GstClockTimeDiff lead_of(const FeedPlayout *self, FeedArrival arrival) {
  return arrival.time + offset(self) - arrival.now;
}

/* The offset moves by whole frames, so at a low rate every limit needs that much more room. */
static GstClockTimeDiff with_room(const FeedPlayout *self, GstClockTimeDiff limit) {
  return limit + llround(self->period);
}

static gint64 to_samples(GstClockTimeDiff time) {
  return llround((gdouble)time * SWITCH_AUDIO_RATE / GST_SECOND);
}

static void open_window(FeedPlayout *self, GstClockTimeDiff end) {
  self->window_end = end;
  self->shortest_lead = G_MAXINT64;
}

static void aim(FeedPlayout *self, GstClockTimeDiff lead) {
  self->shift += (gint64)ceil(((self->radio ? RADIO_LEAD : TARGET_LEAD) - lead) / self->period);
}

static void anchor(FeedPlayout *self, FeedArrival arrival) {
  if (self->anchored)
    log_info(self->owner, "The feed's timestamps leapt, so it is timed afresh");
  forget(self);
  self->anchored = TRUE;
  self->origin = arrival.time;
  self->shift = 0;
  aim(self, -arrival.now);
  open_window(self, arrival.now + FIRST_WINDOW);
}

static void steer_radio(FeedPlayout *self) {
  GstClockTimeDiff lead = self->shortest_lead;
  gboolean is_held_back = lead > RADIO_PACED_LEAD - WINDOW;
  gint64 slip = lead < RADIO_LEAD ? (lead - RADIO_LEAD) / RADIO_SLOWING_STEP
                : lead > RADIO_LONG_LEAD && !is_held_back
                    ? (lead - RADIO_LONG_LEAD) / RADIO_HURRYING_STEP
                    : 0;
  self->slip = CLAMP(slip, -RADIO_MAX_SLIP, RADIO_MAX_SLIP);
}

static void adjust(FeedPlayout *self, FeedArrival arrival) {
  GstClockTimeDiff lead = lead_of(self, arrival);
  if (lead < 0) {
    log_debug(self->owner, "Delaying the feed, as a buffer came %.0f ms late", -lead / 1e6);
    aim(self, lead);
  }
  self->shortest_lead = MIN(self->shortest_lead, lead);
  if (arrival.now < self->window_end)
    return;
  if (self->radio) {
    steer_radio(self);
  } else if (arrival.live && self->shortest_lead > with_room(self, TARGET_LEAD + SPARE_LEAD)) {
    log_debug(self->owner, "Catching up with the feed, as buffers came %.0f ms early",
              self->shortest_lead / 1e6);
    aim(self, self->shortest_lead);
  }
  open_window(self, arrival.now + WINDOW);
}

static gboolean video_leaps(const FeedPlayout *self, FeedArrival arrival) {
  if (self->has_video && arrival.time < self->last_video_time - TARGET_LEAD)
    return TRUE;
  GstClockTimeDiff limit = arrival.live ? MAX_LEAD : MAX(MAX_LEAD, PACED_LEAD + self->timeout);
  GstClockTimeDiff lead = lead_of(self, arrival);
  return lead > with_room(self, limit) || lead < -MAX_LEAD;
}

gboolean feed_playout_admit_video(FeedPlayout *self, FeedArrival arrival, gint64 *slot) {
  LOCKED(self);
  if (!self->anchored || video_leaps(self, arrival))
    anchor(self, arrival);
  /* If audio came first, the slots are moved a little to fall on the frames. */
  if (!self->has_video)
    self->origin += llround(remainder(arrival.time - self->origin, self->period));
  adjust(self, arrival);
  /* Keeps the queue short while downstream is blocked. */
  drop_before(&self->video,
              llround((arrival.now - (gint64)SWITCH_MAX_BEHIND) / self->period) - self->shift - 1);

  gdouble exact = (arrival.time - self->origin) / self->period;
  gboolean follows = self->has_video && fabs(exact - (self->last_slot + 1)) < SLOT_SLACK;
  *slot = follows ? self->last_slot + 1 : llround(exact);
  self->last_video_time = arrival.time;
  if (self->has_video && *slot <= self->last_slot)
    return FALSE;
  self->has_video = TRUE;
  self->last_slot = *slot;
  return TRUE;
}

void feed_playout_put_video(FeedPlayout *self, gint64 slot, GstBuffer *frame) {
  LOCKED(self);
  enqueue(&self->video, slot, frame);
}

/* Audio that is not live waits for its turn, however early, short of a leap. */
static gboolean is_too_early(const FeedPlayout *self, FeedArrival arrival) {
  return lead_of(self, arrival) >
         with_room(self, 2 * MAX_LEAD + (arrival.live && !self->radio ? 0 : self->timeout));
}

/* Video rules the offset. Audio has a say only while its timestamps are near the video's. */
static gboolean audio_is_astray(const FeedPlayout *self, FeedArrival arrival) {
  if (is_too_early(self, arrival))
    return TRUE;
  return lead_of(self, arrival) < 0 && self->has_video &&
         self->last_video_time - arrival.time > MAX_LEAD - 2 * TARGET_LEAD;
}

void feed_playout_put_audio(FeedPlayout *self, FeedArrival arrival, GstBuffer *samples) {
  LOCKED(self);
  if (!self->anchored)
    anchor(self, arrival);
  if (audio_is_astray(self, arrival))
    return;
  adjust(self, arrival);
  drop_before(&self->audio, to_samples(arrival.now - offset(self) - 2 * (gint64)SWITCH_MAX_BEHIND));

  gint64 first = to_samples(arrival.time);
  if (self->has_audio && ABS(first - self->next_sample) <= AUDIO_SLACK)
    first = self->next_sample;
  else if (self->has_audio && first < self->next_sample && !g_queue_is_empty(&self->audio))
    return; /* That time is taken. */
  self->has_audio = TRUE;
  self->next_sample = first + gst_buffer_get_size(samples) / SWITCH_AUDIO_FRAME_BYTES;
  enqueue(&self->audio, first, gst_buffer_copy_deep(samples));
}

GstClockTimeDiff feed_playout_pause_after(FeedPlayout *self, FeedArrival arrival) {
  LOCKED(self);
  if (arrival.live || !self->anchored)
    return 0;
  if (is_too_early(self, arrival))
    return ASTRAY_PAUSE;
  return MAX(0,
             lead_of(self, arrival) - with_room(self, self->radio ? RADIO_PACED_LEAD : PACED_LEAD));
}

GstClockTimeDiff feed_playout_remaining(FeedPlayout *self, GstClockTimeDiff now) {
  LOCKED(self);
  if (self->radio && self->has_audio)
    return MAX(0, from_samples(self->next_sample) + offset(self) - now);
  if (g_queue_is_empty(&self->video))
    return 0;
  return MAX(0, llround((self->last_slot + self->shift + 1) * self->period) - now);
}

GstBuffer *feed_playout_take_video(FeedPlayout *self, guint64 index) {
  LOCKED(self);
  GstBuffer *frame = NULL;
  for (Entry *entry; (entry = g_queue_peek_head(&self->video)); drop_head(&self->video)) {
    if (entry->position + self->shift > (gint64)index)
      break;
    gst_buffer_replace(&frame, entry->buffer);
  }
  return frame;
}

static gboolean copy_audio(FeedPlayout *self, gint64 start, guint count, guint8 *samples) {
  gint64 end = start + count;
  gboolean had_any = FALSE;
  for (Entry *entry; (entry = g_queue_peek_head(&self->audio)); drop_head(&self->audio)) {
    gint64 entry_end =
        entry->position + gst_buffer_get_size(entry->buffer) / SWITCH_AUDIO_FRAME_BYTES;
    gint64 from = MAX(start, entry->position), to = MIN(end, entry_end);
    had_any |= from < to;
    if (from < to)
      gst_buffer_extract(entry->buffer, (from - entry->position) * SWITCH_AUDIO_FRAME_BYTES,
                         samples + (from - start) * SWITCH_AUDIO_FRAME_BYTES,
                         (to - from) * SWITCH_AUDIO_FRAME_BYTES);
    if (entry_end > end)
      break;
  }
  self->ran_dry |= self->has_audio && self->next_sample < end;
  return had_any;
}

gboolean feed_playout_take_audio(FeedPlayout *self, guint64 first, guint count, guint8 *samples) {
  LOCKED(self);
  gint64 start = (gint64)first - to_samples(offset(self));
  if (self->slip == 0)
    return copy_audio(self, start, count, samples);
  g_autofree gint16 *taken = g_malloc0((count + self->slip) * SWITCH_AUDIO_FRAME_BYTES);
  gboolean had_any = copy_audio(self, start, count + self->slip, (guint8 *)taken);
  stretch_stereo(taken, count + self->slip, (gint16 *)samples, count);
  self->slipped += self->slip;
  return had_any;
}

GstBuffer *feed_playout_next_audio(FeedPlayout *self, guint64 tick, gboolean *heard) {
  const guint count = SWITCH_AUDIO_RATE / SWITCH_AUDIO_TICKS;
  guint8 *samples = g_malloc0(count * SWITCH_AUDIO_FRAME_BYTES);
  *heard = self && feed_playout_take_audio(self, tick * count, count, samples);
  GstBuffer *buffer = gst_buffer_new_wrapped(samples, count * SWITCH_AUDIO_FRAME_BYTES);
  GST_BUFFER_OFFSET(buffer) = tick * count;
  GST_BUFFER_OFFSET_END(buffer) = (tick + 1) * count;
  return buffer;
}

gboolean feed_playout_ran_dry(FeedPlayout *self) {
  LOCKED(self);
  gboolean ran_dry = self->ran_dry;
  self->ran_dry = FALSE;
  return ran_dry;
}
