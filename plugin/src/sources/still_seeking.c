/* GstpipeStillSrc's seeks and queries. */
#include "common/log.h"
#include "still_src_private.h"

static GstBaseSrcClass *parent_class;

/* GST_CLOCK_TIME_NONE when endless, or while the rate is unknown. Needs the object lock. */
static GstClockTime duration_of(gpointer self) {
  GstpipeStillSrcPrivate *priv = still_private(self);
  const CapsWishes *wishes = &priv->settings.wishes;
  Timeline timeline = priv->timeline;
  if (timeline.fps_d == 0)
    timeline_set_rate(&timeline, 0, wishes->fps_n, wishes->fps_d);
  guint64 length = still_length(priv);
  return length == ENDLESS || timeline.fps_n == 0 ? GST_CLOCK_TIME_NONE
                                                  : timeline_time(&timeline, length);
}

void still_publish_timeline(GstBaseSrc *src) {
  GstpipeStillSrcPrivate *priv = still_private(src);
  GST_OBJECT_LOCK(src);
  priv->timeline = priv->playhead.timeline;
  GstClockTime before = src->segment.duration;
  GstClockTime duration = src->segment.duration = duration_of(src);
  GST_OBJECT_UNLOCK(src);
  if (duration != before)
    gst_element_post_message(GST_ELEMENT(src), gst_message_new_duration_changed(GST_OBJECT(src)));
}

static gboolean is_seekable(GstBaseSrc *src) {
  return !gst_base_src_is_live(src);
}

/* A seek that fails only in do_seek() has already flushed the stream, and leaves it no segment. */
static gboolean is_impossible_seek(GstBaseSrc *src, GstEvent *event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK)
    return FALSE;
  gdouble rate;
  GstSeekType stop_type;
  gint64 stop;
  gst_event_parse_seek(event, &rate, NULL, NULL, NULL, NULL, &stop_type, &stop);
  GST_OBJECT_LOCK(src);
  GstClockTime end = stop_type == GST_SEEK_TYPE_SET ? (GstClockTime)stop : src->segment.stop;
  gboolean has_end = GST_CLOCK_TIME_IS_VALID(end) || GST_CLOCK_TIME_IS_VALID(duration_of(src));
  GST_OBJECT_UNLOCK(src);
  return !is_seekable(src) || (rate < 0 && !has_end);
}

static gboolean is_seek_without_flush(GstEvent *event) {
  GstSeekFlags flags = GST_SEEK_FLAG_FLUSH;
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK)
    gst_event_parse_seek(event, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  return !(flags & GST_SEEK_FLAG_FLUSH);
}

static gboolean on_pad_event(GstBaseSrc *src, GstEvent *event) {
  if (is_seek_without_flush(event))
    g_atomic_int_set(&still_private(src)->needs_base, TRUE);
  return !is_impossible_seek(src, event) && parent_class->event(src, event);
}

static gboolean on_element_event(GstElement *element, GstEvent *event) {
  if (GST_EVENT_IS_DOWNSTREAM(event) || is_seek_without_flush(event))
    g_atomic_int_set(&still_private(element)->needs_base, TRUE);
  if (!is_impossible_seek(GST_BASE_SRC(element), event))
    return GST_ELEMENT_CLASS(parent_class)->send_event(element, event);
  gst_event_unref(event);
  return FALSE;
}

static gboolean do_seek(GstBaseSrc *src, GstSegment *segment) {
  GstpipeStillSrcPrivate *priv = still_private(src);
  if (segment->format != GST_FORMAT_TIME)
    return FALSE;
  if (segment->rate < 0 && !GST_CLOCK_TIME_IS_VALID(segment->stop)) {
    if (!GST_CLOCK_TIME_IS_VALID(segment->duration))
      return FALSE;
    segment->stop = segment->duration;
  }
  segment->time = segment->start;
  log_debug(src, "Playing from %" GST_TIME_FORMAT " at rate %g", GST_TIME_ARGS(segment->position),
            segment->rate);
  playhead_seek(&priv->playhead, segment);
  g_atomic_int_set(&priv->segment_sent, FALSE);
  GST_OBJECT_LOCK(src);
  priv->timeline = priv->playhead.timeline;
  segment->duration = duration_of(src);
  GST_OBJECT_UNLOCK(src);
  return TRUE;
}

static gboolean convert(GstBaseSrc *src, GstFormat from, gint64 value, GstFormat to, gint64 *out) {
  GST_OBJECT_LOCK(src);
  Timeline timeline = still_private(src)->timeline;
  GST_OBJECT_UNLOCK(src);
  if (from == to || value < 0)
    *out = value;
  else if (timeline.fps_d && from == GST_FORMAT_DEFAULT && to == GST_FORMAT_TIME)
    *out = timeline_time(&timeline, value);
  else if (timeline.fps_d && from == GST_FORMAT_TIME && to == GST_FORMAT_DEFAULT)
    *out = timeline_frame(&timeline, value);
  else
    return FALSE;
  return TRUE;
}

static gboolean query(GstBaseSrc *src, GstQuery *query) {
  GstFormat from, to;
  gint64 value, result;
  switch (GST_QUERY_TYPE(query)) {
  case GST_QUERY_CONVERT:
    gst_query_parse_convert(query, &from, &value, &to, NULL);
    if (!convert(src, from, value, to, &result))
      return FALSE;
    gst_query_set_convert(query, from, value, to, result);
    return TRUE;
  case GST_QUERY_DURATION:
    gst_query_parse_duration(query, &to, NULL);
    GST_OBJECT_LOCK(src);
    value = duration_of(src);
    GST_OBJECT_UNLOCK(src);
    if (!convert(src, GST_FORMAT_TIME, value, to, &result))
      return FALSE;
    gst_query_set_duration(query, to, result);
    return TRUE;
  case GST_QUERY_LATENCY:
    /* A frame leaves at the start of its time, and nothing piles up when it cannot leave. */
    gst_query_set_latency(query, gst_base_src_is_live(src), 0, GST_CLOCK_TIME_NONE);
    return TRUE;
  default:
    return parent_class->query(src, query);
  }
}

void still_seeking_class_init(GstBaseSrcClass *class) {
  parent_class = g_type_class_peek_parent(class);
  class->is_seekable = is_seekable;
  class->event = on_pad_event;
  GST_ELEMENT_CLASS(class)->send_event = on_element_event;
  class->do_seek = do_seek;
  class->query = query;
}
