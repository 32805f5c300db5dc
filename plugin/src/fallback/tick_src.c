#include "tick_src.h"

#include "common/element.h"
#include "common/live_pause.h"
#include "common/log.h"
#include "common/queries.h"
#include "format.h"

#define READY_POLL (5 * GST_MSECOND)

struct _GstpipeTickSrc {
  GstPushSrc parent;
  const TickFuncs *funcs;
  gpointer data;
  gint rate_n, rate_d;
  GstClockTime ahead;
  guint64 tick;

  /* Under the object lock. */
  GstClockID wait;
  gboolean unlocked, ending;
};

G_DEFINE_TYPE(GstpipeTickSrc, tick_src, GST_TYPE_PUSH_SRC)

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static GstClockTime time_of(const GstpipeTickSrc *self, guint64 tick) {
  return gst_util_uint64_scale(tick, self->rate_d * GST_SECOND, self->rate_n);
}

static GstFlowReturn wait_once(GstpipeTickSrc *self, GstClockTime running_time) {
  GstElement *element = GST_ELEMENT(self);
  g_autoptr(GstClock) clock = gst_element_get_clock(element);
  if (!clock) {
    GST_ELEMENT_ERROR(self, CORE, CLOCK, ("A live source needs a pipeline with a clock"), (NULL));
    return GST_FLOW_ERROR;
  }
  GstClockTime time = gst_element_get_base_time(element) + running_time;
  GST_OBJECT_LOCK(self);
  if (!self->unlocked && !self->ending)
    element_sleep(self, &self->wait, clock, time);
  GstFlowReturn flow = self->unlocked ? GST_FLOW_FLUSHING
                       : self->ending ? GST_FLOW_EOS
                                      : GST_FLOW_OK;
  GST_OBJECT_UNLOCK(self);
  return flow;
}

/* The running time means nothing during a pause, so this returns only while playing. */
static GstFlowReturn wait_until(GstpipeTickSrc *self, GstClockTime running_time) {
  GstBaseSrc *base = GST_BASE_SRC(self);
  GstFlowReturn flow = wait_once(self, running_time);
  return flow == GST_FLOW_OK ? gst_base_src_wait_playing(base) : flow;
}

static GstFlowReturn wait_until_ready(GstpipeTickSrc *self) {
  GstFlowReturn flow = GST_FLOW_OK;
  while (flow == GST_FLOW_OK && !self->funcs->is_ready(self->data))
    flow = wait_until(self, MAX(element_running_time(GST_ELEMENT(self)), 0) + READY_POLL);
  return flow;
}

/* Like a camera, gives up the ticks that downstream has been too slow to take. */
static gboolean skip_if_behind(GstpipeTickSrc *self) {
  GstClockTimeDiff now = element_running_time(GST_ELEMENT(self));
  if (now <= (GstClockTimeDiff)(time_of(self, self->tick + 1) + SWITCH_MAX_BEHIND))
    return FALSE;
  self->tick = gst_util_uint64_scale(now, self->rate_n, self->rate_d * GST_SECOND);
  return TRUE;
}

static GstFlowReturn create(GstPushSrc *source, GstBuffer **buffer) {
  GstpipeTickSrc *self = GSTPIPE_TICK_SRC(source);
  gboolean first = self->tick == 0;
  GstFlowReturn flow = first ? wait_until_ready(self) : GST_FLOW_OK;
  if (flow == GST_FLOW_OK)
    flow = wait_until(self, MAX(time_of(self, self->tick), self->ahead) - self->ahead);
  if (flow != GST_FLOW_OK)
    return flow;
  gboolean skipped = skip_if_behind(self);
  if (skipped && !first) {
    log_warning(GST_OBJECT_PARENT(self), "Skipped the %s ahead to %" GST_TIME_FORMAT,
                GST_OBJECT_NAME(self), GST_TIME_ARGS(time_of(self, self->tick)));
    GST_ELEMENT_WARNING(self, CORE, CLOCK,
                        ("Skipped ahead because the output cannot keep up with real time; try a "
                         "smaller size, a lower rate or a faster encoder"),
                        (NULL));
  }

  GstClockTime time = time_of(self, self->tick);
  if (self->funcs->has_ended && self->funcs->has_ended(time, self->data))
    return GST_FLOW_EOS;
  *buffer = self->funcs->produce(self->tick, time, self->data);
  if (!*buffer)
    return GST_FLOW_ERROR;
  GST_BUFFER_PTS(*buffer) = time;
  GST_BUFFER_DURATION(*buffer) = time_of(self, ++self->tick) - time;
  if (skipped)
    GST_BUFFER_FLAG_SET(*buffer, GST_BUFFER_FLAG_DISCONT);
  return GST_FLOW_OK;
}

static gboolean set_unlocked(GstBaseSrc *source, gboolean unlocked) {
  GstpipeTickSrc *self = GSTPIPE_TICK_SRC(source);
  GST_OBJECT_LOCK(self);
  self->unlocked = unlocked;
  if (unlocked)
    element_wake(&self->wait);
  GST_OBJECT_UNLOCK(self);
  return TRUE;
}

static gboolean unlock(GstBaseSrc *source) {
  return live_pause_is_cause(source) || set_unlocked(source, TRUE);
}

static gboolean unlock_stop(GstBaseSrc *source) {
  return set_unlocked(source, FALSE);
}

/* GstBaseSrc would wait for the streaming thread, which never comes back if a sink has it in
 * preroll: the sender of the event holds the lock that the pipeline needs to start playing. */
static gboolean send_event(GstElement *element, GstEvent *event) {
  GstpipeTickSrc *self = GSTPIPE_TICK_SRC(element);
  if (GST_EVENT_TYPE(event) != GST_EVENT_EOS)
    return GST_ELEMENT_CLASS(tick_src_parent_class)->send_event(element, event);
  gst_event_unref(event);
  GST_OBJECT_LOCK(self);
  self->ending = TRUE;
  element_wake(&self->wait);
  GST_OBJECT_UNLOCK(self);
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  return live_pause_change_state(tick_src_parent_class, element, transition);
}

static gboolean start(GstBaseSrc *source) {
  GSTPIPE_TICK_SRC(source)->ending = FALSE;
  GSTPIPE_TICK_SRC(source)->tick = 0;
  return TRUE;
}

static GstCaps *get_caps(GstBaseSrc *source, GstCaps *filter) {
  GstpipeTickSrc *self = GSTPIPE_TICK_SRC(source);
  g_autoptr(GstCaps) caps = self->funcs->get_caps(self->data);
  return query_filter_caps(caps, filter);
}

static gboolean query(GstBaseSrc *source, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS(tick_src_parent_class)->query(source, query);
  GstClockTime period = time_of(GSTPIPE_TICK_SRC(source), 1);
  gst_query_set_latency(query, TRUE, period, GST_CLOCK_TIME_NONE);
  return TRUE;
}

static void tick_src_class_init(GstpipeTickSrcClass *class) {
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &src_template);
  GST_ELEMENT_CLASS(class)->send_event = send_event;
  GST_ELEMENT_CLASS(class)->change_state = change_state;
  GstBaseSrcClass *base = GST_BASE_SRC_CLASS(class);
  base->start = start;
  base->get_caps = get_caps;
  base->query = query;
  base->unlock = unlock;
  base->unlock_stop = unlock_stop;
  GST_PUSH_SRC_CLASS(class)->create = create;
}

static void tick_src_init(GstpipeTickSrc *self) {
  self->rate_n = self->rate_d = 1;
  gst_base_src_set_live(GST_BASE_SRC(self), TRUE);
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

GstpipeTickSrc *tick_src_new(const gchar *name, const TickFuncs *funcs, gpointer data) {
  GstpipeTickSrc *self = g_object_new(GSTPIPE_TYPE_TICK_SRC, "name", name, NULL);
  self->funcs = funcs;
  self->data = data;
  return self;
}

void tick_src_set_rate(GstpipeTickSrc *self, gint rate_n, gint rate_d) {
  self->rate_n = rate_n;
  self->rate_d = rate_d;
}

void tick_src_set_ahead(GstpipeTickSrc *self, GstClockTime ahead) {
  self->ahead = ahead;
}

GstPad *tick_src_add_to(GstpipeTickSrc *self, GstBin *bin, const gchar *name) {
  gst_bin_add(bin, GST_ELEMENT(self));
  GstPad *pad = gst_ghost_pad_new_from_template(
      name, GST_BASE_SRC_PAD(self), gst_element_get_pad_template(GST_ELEMENT(bin), name));
  gst_element_add_pad(GST_ELEMENT(bin), pad);
  return pad;
}
