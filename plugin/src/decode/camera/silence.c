#include "silence.h"

#include "common/lock.h"

struct Ticker {
  void (*tick)(gpointer data);
  gpointer data;
  GThread *thread;

  GMutex lock;
  GCond wake;
  gboolean closing;
};

static gboolean rest(Ticker *self) {
  gint64 end = g_get_monotonic_time() + TICK_MS * G_TIME_SPAN_MILLISECOND;
  LOCKED(self);
  while (!self->closing && g_cond_wait_until(&self->wake, &self->lock, end))
    ;
  return !self->closing;
}

static gpointer run(gpointer data) {
  Ticker *self = data;
  while (rest(self))
    self->tick(self->data);
  return NULL;
}

Ticker *ticker_start(void (*tick)(gpointer data), gpointer data) {
  Ticker *self = g_new(Ticker, 1);
  *self = (Ticker){.tick = tick, .data = data};
  g_mutex_init(&self->lock);
  g_cond_init(&self->wake);
  self->thread = g_thread_new("stream-watch", run, self);
  return self;
}

void ticker_free(Ticker *self) {
  g_mutex_lock(&self->lock);
  self->closing = TRUE;
  g_cond_signal(&self->wake);
  g_mutex_unlock(&self->lock);
  g_thread_join(self->thread);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->wake);
  g_free(self);
}

/* A paused pipeline asks for nothing, and nor does one that is busy with the last buffer. */
gboolean silence_counts(GstElement *owner, GstPad *output) {
  GstObject *top = gst_object_ref(owner);
  for (GstObject *parent; (parent = gst_object_get_parent(top)); top = parent)
    gst_object_unref(top);
  GST_OBJECT_LOCK(top);
  gboolean plays = GST_STATE_TARGET(top) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK(top);
  gst_object_unref(top);
  g_autoptr(GstPad) peer = output ? gst_pad_get_peer(output) : NULL;
  if (!plays || !peer)
    return plays;
  gboolean is_idle = GST_PAD_STREAM_TRYLOCK(peer);
  if (is_idle)
    GST_PAD_STREAM_UNLOCK(peer);
  return is_idle;
}
