#include "outlet.h"

#include "common/element.h"
#include "common/lock.h"
#include "format.h"
#include "layout.h"
#include "reading.h"

MediaKind outlet_kind(GstPad *pad) {
  return g_str_equal(GST_PAD_NAME(pad), media_kind_name(MEDIA_VIDEO)) ? MEDIA_VIDEO : MEDIA_AUDIO;
}

/* A live sequence gives nothing before its time, or during a pause. */
static GstFlowReturn wait_until_due(Sequence *self, GstClockTime time) {
  LOCKED(self);
  while (self->settings.live && !self->closing && !self->ending) {
    if (!self->playing) {
      g_cond_wait(&self->changed, &self->lock);
      continue;
    }
    g_mutex_unlock(&self->lock);
    g_autoptr(GstClock) clock = gst_element_get_clock(self->element);
    GstClockTimeDiff early = clock ? GST_CLOCK_DIFF(element_running_time(self->element), time) : 0;
    g_mutex_lock(&self->lock);
    if (early <= 0)
      break;
    if (!self->closing && !self->ending)
      g_cond_wait_until(&self->changed, &self->lock,
                        g_get_monotonic_time() + GST_TIME_AS_USECONDS(early) + 1);
  }
  return self->closing ? GST_FLOW_FLUSHING : GST_FLOW_OK;
}

static void start_stream(Sequence *self, GstPad *pad) {
  g_autofree gchar *id = gst_pad_create_stream_id(pad, self->element, GST_PAD_NAME(pad));
  GstEvent *start = gst_event_new_stream_start(id);
  gst_event_set_group_id(start, self->group);
  gst_pad_push_event(pad, start);
}

static void start_segment(Sequence *self, GstPad *pad) {
  g_mutex_lock(&self->lock);
  g_autoptr(GstCaps) caps = format_caps(&self->settings, outlet_kind(pad));
  g_mutex_unlock(&self->lock);
  if (gst_caps_is_fixed(caps))
    gst_pad_push_event(pad, gst_event_new_caps(caps));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_pad_push_event(pad, gst_event_new_segment(&segment));
}

static GstFlowReturn play(Sequence *self, GstPad *pad) {
  start_stream(self, pad);
  for (gboolean first = TRUE;; first = FALSE) {
    g_autoptr(GstBuffer) buffer = NULL;
    GstFlowReturn flow = reading_next(self, outlet_kind(pad), &buffer);
    if (flow == GST_FLOW_OK)
      flow = wait_until_due(self, GST_BUFFER_PTS(buffer));
    if (first && flow != GST_FLOW_FLUSHING)
      start_segment(self, pad);
    if (flow == GST_FLOW_OK)
      flow = gst_pad_push(pad, g_steal_pointer(&buffer));
    if (flow != GST_FLOW_OK)
      return flow;
  }
}

static void run(gpointer data) {
  GstPad *pad = data;
  Sequence *self = gst_pad_get_element_private(pad);
  GstFlowReturn flow = play(self, pad);
  gst_pad_pause_task(pad);
  g_mutex_lock(&self->lock);
  self->positions[outlet_kind(pad)] = G_MAXUINT64;
  for (GList *part = self->parts.head; part; part = part->next)
    layout_update(part->data);
  g_mutex_unlock(&self->lock);
  if (flow == GST_FLOW_NOT_LINKED || flow < GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR(self->element, flow);
  if (flow != GST_FLOW_FLUSHING)
    gst_pad_push_event(pad, gst_event_new_eos());
}

void outlet_start(Sequence *self, GstPad *pad) {
  gst_pad_set_element_private(pad, self);
  gst_pad_start_task(pad, run, pad, NULL);
}
