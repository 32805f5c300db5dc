#include "cutter.h"

#include "common/lead_in.h"
#include "common/queries.h"

typedef Cutter GstMediaCutter;
typedef GstElementClass GstMediaCutterClass;

GType media_cutter_get_type(void);
G_DEFINE_TYPE(GstMediaCutter, media_cutter, GST_TYPE_ELEMENT)

gint64 cutter_time(const Cutter *self, GstClockTime stamp) {
  return ruler_time(&self->ruler, self->lane, stamp);
}

gint64 cutter_zero(Cutter *self) {
  LOCKED(self->lane->trim);
  return self->lane->trim->cut;
}

gint64 cutter_from(Cutter *self) {
  return MAX(cutter_zero(self), self->sought);
}

void cutter_reach(Cutter *self, gint64 time) {
  LOCKED(self->lane->trim);
  self->lane->last = MAX(self->lane->last, time);
}

static void begin(Cutter *self) {
  if (!self->needs_segment)
    return;
  self->needs_segment = FALSE;
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  if (self->sought != NO_TIME) {
    segment.rate = self->ruler.now.rate;
    segment.time = cutter_from(self) - cutter_zero(self);
  }
  segment.start = segment.position = self->blade->zero + segment.time;
  GstEvent *event = gst_event_new_segment(&segment);
  g_autoptr(GstEvent) given = gst_pad_get_sticky_event(self->sink, GST_EVENT_SEGMENT, 0);
  if (given)
    gst_event_set_seqnum(event, gst_event_get_seqnum(given));
  gst_pad_push_event(self->src, event);
}

static GstClockTime stamp_of(const Cutter *self, gint64 time) {
  return time == NO_TIME ? GST_CLOCK_TIME_NONE
                         : (GstClockTime)MAX((gint64)self->blade->zero + time, 0);
}

GstFlowReturn cutter_give(Cutter *self, GstBuffer *buffer, gint64 shown, gint64 decoded,
                          gint64 length) {
  begin(self);
  self->has_given |= shown != NO_TIME;
  buffer = gst_buffer_make_writable(buffer);
  GST_BUFFER_PTS(buffer) = stamp_of(self, shown);
  GST_BUFFER_DTS(buffer) = stamp_of(self, decoded);
  GST_BUFFER_DURATION(buffer) = length < 0 ? GST_CLOCK_TIME_NONE : (GstClockTime)length;
  return gst_pad_push(self->src, buffer);
}

void cutter_end(Cutter *self) {
  self->has_ended = TRUE;
  self->blade->flush(self);
  trim_finish(self->lane);
  if (gst_pad_has_current_caps(self->src))
    begin(self);
  gst_pad_push_event(self->src, gst_event_new_eos());
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  Cutter *self = (Cutter *)parent;
  if (!self->has_ended)
    return self->blade->take(self, buffer);
  gst_buffer_unref(buffer);
  return GST_FLOW_OK;
}

/* Whether a flush is the trim's own. */
static gboolean is_inner(Cutter *self) {
  LOCKED(self->lane->trim);
  return self->lane->trim->phase == TRIM_SEEKING || self->lane->is_resetting;
}

static void start_afresh(Cutter *self, gboolean is_own) {
  self->blade->flush(self);
  self->ruler.was_sought |= !self->lane->is_resetting;
  self->lane->has_jumped = TRUE;
  if (is_own)
    return;
  self->sought = 0;
  self->needs_segment = TRUE;
  self->has_given = self->has_ended = FALSE;
  LOCKED(self->lane->trim);
  self->lane->is_done = FALSE;
}

static void pass_gap(Cutter *self, GstEvent *event) {
  GstClockTime stamp;
  gst_event_parse_gap(event, &stamp, NULL);
  gint64 time = cutter_time(self, stamp), from = cutter_from(self);
  if (from == NO_TIME || time < from || time >= self->lane->trim->end)
    return;
  begin(self);
  gst_pad_push_event(self->src, gst_event_new_gap(stamp_of(self, time - cutter_zero(self)), 0));
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *given) {
  Cutter *self = (Cutter *)parent;
  g_autoptr(GstEvent) event = given;
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) {
    gboolean is_own = is_inner(self);
    if (type == GST_EVENT_FLUSH_STOP)
      start_afresh(self, is_own);
    return is_own || gst_pad_event_default(pad, parent, g_steal_pointer(&event));
  }
  if (self->has_ended && GST_EVENT_IS_SERIALIZED(event))
    return TRUE;
  if (type == GST_EVENT_SEGMENT) {
    gst_event_copy_segment(event, &self->ruler.now);
    if (self->sought != NO_TIME && self->needs_segment)
      self->sought = cutter_time(self, self->ruler.now.start);
  } else if (type == GST_EVENT_GAP) {
    pass_gap(self, event);
  } else if (type == GST_EVENT_EOS) {
    self->blade->drain(self);
    if (!self->has_ended)
      cutter_end(self);
  } else {
    return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
  }
  return TRUE;
}

/* A decoder with a fixed number of buffers needs one more, for the frame before the start. */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  gboolean answered = gst_pad_query_default(pad, parent, query);
  if (answered && GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION)
    query_reserve_buffer(query);
  return answered;
}

/* The stream time of the part's zero, or NO_TIME while that is looked for. */
static gint64 stream_zero(Lane *lane) {
  Trim *trim = lane->trim;
  LOCKED(trim);
  return trim->phase == TRIM_SETTLED ? trim->cut + trim_origin(lane) : NO_TIME;
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *given) {
  Cutter *self = (Cutter *)parent;
  if (GST_EVENT_TYPE(given) != GST_EVENT_SEEK)
    return gst_pad_event_default(pad, parent, given);
  g_autoptr(GstEvent) event = given;
  gdouble rate;
  GstFormat format;
  GstSeekFlags flags;
  GstSeekType start_type, stop_type;
  gint64 start, stop, zero = stream_zero(self->lane);
  gst_event_parse_seek(event, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (zero == NO_TIME || format != GST_FORMAT_TIME || rate < 0 || !(flags & GST_SEEK_FLAG_FLUSH) ||
      start_type != GST_SEEK_TYPE_SET)
    return FALSE;
  GstEvent *moved = gst_event_new_seek(rate, format, flags, start_type, MAX(start + zero, 0),
                                       stop_type, stop < 0 ? stop : MAX(stop + zero, 0));
  gst_event_set_seqnum(moved, gst_event_get_seqnum(event));
  return gst_pad_push_event(self->sink, moved);
}

static GstClockTime lead_in_of(Lane *lane) {
  LOCKED(lane->trim);
  return lane->lead_in;
}

static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  Lane *lane = ((Cutter *)parent)->lane;
  Trim *trim = lane->trim;
  if (lead_in_answer(query, lane->kind, lead_in_of(lane)))
    return TRUE;
  /* A demuxer's position is where it reads, which is no part of this line of time. */
  if (GST_QUERY_TYPE(query) == GST_QUERY_POSITION || GST_QUERY_TYPE(query) == GST_QUERY_SEGMENT)
    return FALSE;
  gboolean answered = gst_pad_query_default(pad, parent, query);
  GstFormat format = GST_FORMAT_UNDEFINED;
  gint64 length = -1;
  if (answered && GST_QUERY_TYPE(query) == GST_QUERY_DURATION)
    gst_query_parse_duration(query, &format, &length);
  if (format == GST_FORMAT_TIME && length >= 0) {
    gint64 zero = cutter_zero((Cutter *)parent);
    length = MIN(length, trim->end) - (zero == NO_TIME ? trim->start : zero);
    gst_query_set_duration(query, format, MAX(length, 0));
  }
  return answered;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(media_cutter_parent_class)->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
    ((Cutter *)element)->blade->flush((Cutter *)element);
  return result;
}

static void finalize(GObject *object) {
  g_free(((Cutter *)object)->state);
  G_OBJECT_CLASS(media_cutter_parent_class)->finalize(object);
}

static void media_cutter_class_init(GstElementClass *class) {
  gst_element_class_set_static_metadata(class, "Cutter", "Generic", "Cuts a track", "gstpipe");
  class->change_state = change_state;
  G_OBJECT_CLASS(class)->finalize = finalize;
}

static GstPad *add_pad(Cutter *self, const gchar *name, GstPadDirection direction) {
  g_autoptr(GstCaps) caps = gst_caps_from_string(self->blade->caps);
  g_autoptr(GstPadTemplate) template =
      gst_object_ref_sink(gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps));
  GstPad *pad = gst_pad_new_from_template(template, name);
  GST_PAD_SET_PROXY_CAPS(pad);
  GST_PAD_SET_PROXY_ALLOCATION(pad);
  gst_element_add_pad(GST_ELEMENT(self), pad);
  return pad;
}

static void media_cutter_init(Cutter *self) {
  self->sought = NO_TIME;
  self->needs_segment = TRUE;
}

static void add_pads(Cutter *self) {
  self->sink = add_pad(self, "sink", GST_PAD_SINK);
  self->src = add_pad(self, "src", GST_PAD_SRC);
  gst_pad_set_chain_function(self->sink, chain);
  gst_pad_set_event_function(self->sink, sink_event);
  gst_pad_set_query_function(self->sink, sink_query);
  gst_pad_set_event_function(self->src, src_event);
  gst_pad_set_query_function(self->src, src_query);
}

GstElement *cutter_new(Lane *lane) {
  static const Blade *const BLADES[MEDIA_KINDS][2] = {
      [MEDIA_VIDEO] = {&FRAME_BLADE, &VIDEO_PACKET_BLADE},
      [MEDIA_AUDIO] = {&SAMPLE_BLADE, &SOUND_PACKET_BLADE},
  };
  Cutter *self = g_object_new(media_cutter_get_type(), NULL);
  self->lane = lane;
  self->blade = BLADES[lane->kind][lane->is_copied];
  self->state = g_malloc0(self->blade->state_size);
  add_pads(self);
  return GST_ELEMENT(self);
}
