#include "slate.h"

#include "common/held_frames.h"
#include "common/lock.h"

/* Pictures are shown this long after their time, so that those of a live chain are there by then.
 */
#define DELAY (100 * GST_MSECOND)
#define MAX_WAITING 32
#define BUSY_POLL (100 * G_TIME_SPAN_MILLISECOND)

typedef struct {
  GstClockTime time;
  GstSample *sample;
} Queued;

struct Slate {
  GMutex lock;
  GCond moved;
  GstFlowReturn flow;
  gboolean flushing;
  GstSegment segment;
  GstClockTime position;
  GQueue waiting;
  gint64 next_poll;
  GstSample *current;

  GstSample *scaled; /* What `frame` was made from. Holding it keeps its memory from reuse. */
  GstBuffer *frame;
};

static void replace_sample(GstSample **place, GstSample *sample) {
  gst_mini_object_replace((GstMiniObject **)place, GST_MINI_OBJECT_CAST(sample));
}

static void drop_next(Slate *self) {
  Queued *picture = g_queue_pop_head(&self->waiting);
  gst_sample_unref(picture->sample);
  g_free(picture);
}

static void forget(Slate *self) {
  while (!g_queue_is_empty(&self->waiting))
    drop_next(self);
  replace_sample(&self->current, NULL);
  replace_sample(&self->scaled, NULL);
  gst_buffer_replace(&self->frame, NULL);
  gst_segment_init(&self->segment, GST_FORMAT_TIME);
  self->position = 0;
}

static GstFlowReturn flow_of(const Slate *self) {
  return self->flushing ? GST_FLOW_FLUSHING : self->flow;
}

/* One picture from beyond the output's position is let in, and no more. */
static gboolean is_full(Slate *self) {
  Queued *last = g_queue_peek_tail(&self->waiting);
  return last && (last->time > self->position || self->waiting.length >= MAX_WAITING);
}

/* Whether the pipeline is being sent an event, or is changing state. */
static gboolean is_pipeline_busy(GstObject *element) {
  g_autoptr(GstObject) top = gst_object_ref(element);
  for (GstObject *parent; (parent = gst_object_get_parent(top)); top = parent)
    gst_object_unref(top);
  if (!GST_STATE_TRYLOCK(top))
    return TRUE;
  GST_STATE_UNLOCK(top);
  return FALSE;
}

/* A source that is sent EOS waits for its streaming thread, and tells nobody downstream. So as not
 * to hold a stop up until the next slide is due, this gives way whenever that may be happening. */
static void wait_for_room(Slate *self, GstObject *element) {
  while (flow_of(self) == GST_FLOW_OK && is_full(self)) {
    if (g_get_monotonic_time() >= self->next_poll) {
      self->next_poll = g_get_monotonic_time() + BUSY_POLL;
      if (is_pipeline_busy(element))
        return;
    }
    g_cond_wait_until(&self->moved, &self->lock, self->next_poll);
  }
}

static GstFlowReturn on_buffer(GstPad *pad, GstObject *parent, GstBuffer *taken) {
  Slate *self = gst_pad_get_element_private(pad);
  g_autoptr(GstBuffer) buffer = taken;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (!caps)
    return GST_FLOW_NOT_NEGOTIATED;
  LOCKED(self);
  wait_for_room(self, parent);
  if (flow_of(self) != GST_FLOW_OK)
    return flow_of(self);

  GstClockTime time = GST_CLOCK_TIME_NONE;
  if (self->segment.format == GST_FORMAT_TIME)
    time = gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  Queued *picture = g_new(Queued, 1);
  picture->time = GST_CLOCK_TIME_IS_VALID(time) ? time : self->position + 1;
  picture->sample = gst_sample_new(buffer, caps, NULL, NULL);
  g_queue_push_tail(&self->waiting, picture);
  if (!self->current)
    replace_sample(&self->current, picture->sample);
  return GST_FLOW_OK;
}

/* No event goes further: the output is a stream of its own. */
static gboolean on_event(GstPad *pad, GstObject *parent, GstEvent *taken) {
  Slate *self = gst_pad_get_element_private(pad);
  g_autoptr(GstEvent) event = taken;
  GstEventType type = GST_EVENT_TYPE(event);
  g_mutex_lock(&self->lock);
  if (type == GST_EVENT_SEGMENT)
    gst_event_copy_segment(event, &self->segment);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) {
    self->flushing = type == GST_EVENT_FLUSH_START;
    while (!g_queue_is_empty(&self->waiting))
      drop_next(self);
    g_cond_broadcast(&self->moved);
  }
  gboolean ended_empty = type == GST_EVENT_EOS && !self->current && self->flow == GST_FLOW_OK;
  g_mutex_unlock(&self->lock);
  if (ended_empty)
    GST_ELEMENT_ERROR(parent, STREAM, FAILED, ("The fallback ended without giving a picture"),
                      (NULL));
  return TRUE;
}

Slate *slate_new(GstPad *pad) {
  Slate *self = g_new0(Slate, 1);
  g_mutex_init(&self->lock);
  g_cond_init(&self->moved);
  self->flow = GST_FLOW_FLUSHING;
  gst_pad_set_element_private(pad, self);
  gst_pad_set_chain_function(pad, on_buffer);
  gst_pad_set_event_function(pad, on_event);
  return self;
}

void slate_free(Slate *self) {
  forget(self);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->moved);
  g_free(self);
}

void slate_set_flow(Slate *self, GstFlowReturn flow) {
  LOCKED(self);
  self->flow = flow;
  if (flow == GST_FLOW_OK) {
    forget(self);
    self->flushing = FALSE;
  }
  g_cond_broadcast(&self->moved);
}

gboolean slate_has_picture(Slate *self) {
  LOCKED(self);
  return self->current != NULL;
}

void slate_advance(Slate *self, GstClockTime time) {
  LOCKED(self);
  self->position = time;
  /* The odd millisecond keeps rounding from deciding when both sides have the same rate. */
  for (Queued *next; (next = g_queue_peek_head(&self->waiting)); drop_next(self)) {
    if (next->time + DELAY > time + GST_MSECOND)
      break;
    replace_sample(&self->current, next->sample);
  }
  g_cond_broadcast(&self->moved);
}

static gboolean is_same_picture(GstSample *a, GstSample *b) {
  return frames_share_memory(gst_sample_get_buffer(a), gst_sample_get_buffer(b)) &&
         gst_caps_is_equal(gst_sample_get_caps(a), gst_sample_get_caps(b));
}

GstBuffer *slate_get_frame(Slate *self, FrameFitter *fitter) {
  g_mutex_lock(&self->lock);
  g_autoptr(GstSample) sample = self->current ? gst_sample_ref(self->current) : NULL;
  g_mutex_unlock(&self->lock);
  if (sample && !(self->scaled && is_same_picture(sample, self->scaled))) {
    g_autoptr(GstBuffer) frame =
        frame_fitter_fit(fitter, gst_sample_get_caps(sample), gst_sample_get_buffer(sample));
    replace_sample(&self->scaled, sample);
    if (frame)
      gst_buffer_replace(&self->frame, frame);
  }
  return self->frame ? gst_buffer_ref(self->frame) : NULL;
}
