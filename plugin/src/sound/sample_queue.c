#include "sample_queue.h"

#include "common/lock.h"

void sample_queue_init(SampleQueue *self) {
  g_mutex_init(&self->lock);
  g_cond_init(&self->changed);
  self->bytes = gst_adapter_new();
}

void sample_queue_clear(SampleQueue *self) {
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->changed);
  g_object_unref(self->bytes);
}

void sample_queue_set(SampleQueue *self, gboolean *flag, gboolean value) {
  LOCKED(self);
  *flag = value;
  g_cond_broadcast(&self->changed);
}

void sample_queue_event(SampleQueue *self, GstEvent *input) {
  g_autoptr(GstEvent) event = input;
  GstEventType type = GST_EVENT_TYPE(event);
  LOCKED(self);
  if (type == GST_EVENT_CAPS)
    self->format = samples_format(event);
  self->ended |= type == GST_EVENT_EOS;
  self->flushing |= type == GST_EVENT_FLUSH_START;
  if (type == GST_EVENT_FLUSH_STOP) {
    gst_adapter_clear(self->bytes);
    self->flushing = self->ended = self->closed = self->stalled = FALSE;
  }
  g_cond_broadcast(&self->changed);
}

static gsize waiting(SampleQueue *self) {
  return gst_adapter_available(self->bytes) / (sizeof(gfloat) * MAX(1, self->format.channels));
}

GstFlowReturn sample_queue_write(SampleQueue *self, GstBuffer *input) {
  g_autoptr(GstBuffer) buffer = input;
  LOCKED(self);
  while (!self->flushing && !self->closed && waiting(self) >= 8 * LONGEST_READ)
    g_cond_wait(&self->changed, &self->lock);
  if (self->flushing || self->closed)
    return self->flushing ? GST_FLOW_FLUSHING : GST_FLOW_EOS;
  gst_adapter_push(self->bytes, g_steal_pointer(&buffer));
  self->stalled &= waiting(self) < LONGEST_READ;
  g_cond_broadcast(&self->changed);
  return GST_FLOW_OK;
}

static gboolean can_read(SampleQueue *self, gsize count) {
  return !self->seeking && (waiting(self) >= count || self->ended || self->stalled);
}

GstFlowReturn sample_queue_read(SampleQueue *self, SampleFormat format, gfloat *values,
                                gsize *count, gint64 patience) {
  gint64 deadline = g_get_monotonic_time() + patience;
  LOCKED(self);
  while (!self->woken && !can_read(self, *count)) {
    if (patience == 0 || self->stalled)
      g_cond_wait(&self->changed, &self->lock);
    else if (!g_cond_wait_until(&self->changed, &self->lock, deadline))
      self->stalled = TRUE;
  }
  if (self->woken)
    return GST_FLOW_FLUSHING;
  *count = MIN(*count, waiting(self));
  if (*count == 0)
    return GST_FLOW_OK;
  if (format.rate != self->format.rate || format.channels != self->format.channels)
    return GST_FLOW_NOT_NEGOTIATED;
  gsize size = *count * format.channels * sizeof(gfloat);
  gst_adapter_copy(self->bytes, values, 0, size);
  gst_adapter_flush(self->bytes, size);
  g_cond_broadcast(&self->changed);
  return GST_FLOW_OK;
}
