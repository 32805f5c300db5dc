/* GstpipeStillSrc's buffers. */
#include "common/live_pause.h"
#include "common/log.h"
#include "still_src_private.h"

#define RUN_LENGTH 256

/* `error` is NULL after an interruption. */
static GstFlowReturn give_up(GstpipeStillSrc *self, const GError *error) {
  if (!error || g_atomic_int_get(&still_private(self)->interrupted))
    return GST_FLOW_FLUSHING;
  still_outwait_startup(self);
  /* GST_FLOW_ERROR would also end the stream, but add a second error that explains nothing. */
  element_post_error(self, error);
  return GST_FLOW_EOS;
}

static GstFlowReturn wait_until_due(GstpipeStillSrc *self, GstMemory **pixels) {
  GstpipeStillSrcPrivate *priv = still_private(self);
  guint64 skipped = priv->playhead.skipped;
  GstFlowReturn flow =
      pacer_wait(&priv->pacer, GST_BASE_SRC(self), &priv->playhead, &priv->interrupted);
  if (priv->playhead.skipped > skipped)
    log_info(self, "Skipped %" G_GUINT64_FORMAT " frames to catch up with the clock",
             priv->playhead.skipped - skipped);
  GstMemory *newer =
      flow == GST_FLOW_OK && still_class(self)->refresh ? still_class(self)->refresh(self) : NULL;
  if (newer) {
    gst_memory_unref(*pixels);
    *pixels = newer;
  }
  return flow;
}

static GstFlowReturn make_buffer(GstpipeStillSrc *self, GstBuffer **buffer) {
  GstpipeStillSrcPrivate *priv = still_private(self);
  FrameRequest request = {.layout = &priv->layout,
                          .reversed = playhead_is_reversed(&priv->playhead),
                          .interrupted = &priv->interrupted};
  GST_OBJECT_LOCK(self);
  priv->layout.fit = priv->settings.fit;
  priv->layout.background = priv->settings.background;
  priv->layout.ignores_profile = priv->settings.ignores_profile;
  request.is_live = priv->settings.is_live;
  guint hold = priv->settings.hold;
  request.length = still_length(priv);
  GST_OBJECT_UNLOCK(self);
  if (!playhead_peek(&priv->playhead, request.length, hold, &request.span)) {
    log_info(self, "Ended at frame %" G_GUINT64_FORMAT, priv->playhead.next);
    return GST_FLOW_EOS;
  }

  g_autoptr(GError) error = NULL;
  g_autoptr(GstMemory) pixels = still_class(self)->frame(self, &request, &error);
  if (!pixels)
    return give_up(self, error);
  GstFlowReturn flow = request.is_live ? wait_until_due(self, &pixels) : GST_FLOW_OK;
  if (flow != GST_FLOW_OK)
    return flow;
  *buffer = gst_buffer_new();
  gst_buffer_append_memory(*buffer, g_steal_pointer(&pixels));
  GST_BUFFER_FLAG_SET(*buffer, request.flags);
  playhead_advance(&priv->playhead, request.span, *buffer);
  return GST_FLOW_OK;
}

static gboolean may_push_directly(GstBaseSrc *src) {
  GstpipeStillSrcPrivate *priv = still_private(src);
  return g_atomic_int_get(&priv->segment_sent) && !playhead_is_reversed(&priv->playhead) &&
         !gst_base_src_is_live(src) && !gst_base_src_get_do_timestamp(src);
}

static gboolean is_flushing(GstBaseSrc *src) {
  GST_OBJECT_LOCK(src->srcpad);
  gboolean flushing = GST_PAD_IS_FLUSHING(src->srcpad);
  GST_OBJECT_UNLOCK(src->srcpad);
  return flushing;
}

/* What GstBaseSrc does with a buffer of a plain forward stream. */
static GstFlowReturn push(GstBaseSrc *src, GstBuffer *buffer) {
  GST_OBJECT_LOCK(src);
  src->segment.position =
      buffer->pts + (GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0);
  GST_OBJECT_UNLOCK(src);
  GstFlowReturn flow = gst_pad_push(src->srcpad, buffer);
  if (g_atomic_int_get(&still_private(src)->interrupted))
    return GST_FLOW_FLUSHING;
  return flow == GST_FLOW_NOT_NEGOTIATED && gst_pad_needs_reconfigure(src->srcpad) ? GST_FLOW_OK
                                                                                   : flow;
}

/* A turn of GstBaseSrc's loop costs more than making a buffer and pushing it. So while there is
 * nothing else for that loop to do, this pushes a run of buffers itself and returns the last. */
static GstFlowReturn create(GstPushSrc *push_src, GstBuffer **buffer) {
  GstBaseSrc *src = (GstBaseSrc *)push_src;
  GstpipeStillSrcPrivate *priv = still_private(src);
  for (guint left = may_push_directly(src) ? RUN_LENGTH : 0;; left--) {
    GstFlowReturn flow = make_buffer((GstpipeStillSrc *)src, buffer);
    if (flow != GST_FLOW_OK)
      return flow;
    if (left == 0 || g_atomic_int_get(&priv->needs_base))
      break;
    flow = push(src, g_steal_pointer(buffer));
    if (flow != GST_FLOW_OK)
      return flow;
    /* The flag stays set, and the run ends, so that GstBaseSrc does the rest of renegotiating. */
    if (gst_pad_needs_reconfigure(src->srcpad)) {
      if (!GST_BASE_SRC_GET_CLASS(src)->negotiate(src))
        return is_flushing(src) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
      left = 1;
    }
  }
  g_atomic_int_set(&priv->segment_sent, TRUE);
  return GST_FLOW_OK;
}

static gboolean unlock(GstBaseSrc *src) {
  if (live_pause_is_cause(src))
    return TRUE;
  g_atomic_int_set(&still_private(src)->interrupted, TRUE);
  pacer_wake(&still_private(src)->pacer, src);
  still_class(src)->interrupt(GSTPIPE_STILL_SRC(src));
  return TRUE;
}

static gboolean unlock_stop(GstBaseSrc *src) {
  g_atomic_int_set(&still_private(src)->interrupted, FALSE);
  g_atomic_int_set(&still_private(src)->segment_sent, FALSE);
  return TRUE;
}

void still_streaming_class_init(GstBaseSrcClass *class) {
  class->unlock = unlock;
  class->unlock_stop = unlock_stop;
  GST_PUSH_SRC_CLASS(class)->create = create;
}
