/* sampletimer: times raw sound by counting its samples, on one segment that has no end. Decoders
 * take their timestamps from headers, which may be wrong, and each part of a joined file starts its
 * own. Unlike audiorate, it never drops a sample and adds none after the true last. Packets of
 * coded sound are moved to follow one another. It also cuts raw sound by that count, and tells the
 * writer of a file how much has passed.
 *
 *   gst-launch-1.0 filesrc location=a.wav ! decodebin ! audioconvert ! sampletimer ! autoaudiosink
 */
#include "sample_timer.h"

#include "common/log.h"
#include "common/properties.h"
#include "extent.h"
#include "packet_line.h"

enum { PROP_FILL_GAPS = 1, PROP_START, PROP_END };

struct _GstSampleTimer {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  gint fills_gaps;
  GstClockTime start, end; /* they change only while it is stopped; an end of 0 is none */

  /* The streaming thread. */
  GstSegment in, out;     /* `out` has no format until a segment has been sent */
  gint rate, sample_size; /* the size is 0 for packets */
  GstClockTime origin;    /* where `samples` count from, or none before the first buffer */
  guint64 samples;
  guint64 seen;   /* the samples that have come, with those that were cut */
  gint has_ended; /* atomic, for the sake of queries */
  PacketLine packets;
};

G_DEFINE_TYPE(GstSampleTimer, sample_timer, GST_TYPE_ELEMENT)

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define FORMATS "{ F32LE, S16LE }"
#else
#define FORMATS "{ F32BE, S16BE }"
#endif
#define CAPS                                                                                       \
  GST_STATIC_CAPS("audio/x-raw, format = " FORMATS ", layout = interleaved, rate = [ 1, max ], "   \
                  "channels = [ 1, 64 ]; audio/mpeg; audio/x-flac; audio/x-opus; audio/x-vorbis")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

static void reset(GstSampleTimer *self) {
  gst_segment_init(&self->out, GST_FORMAT_UNDEFINED);
  self->origin = GST_CLOCK_TIME_NONE;
  self->samples = self->seen = 0;
  g_atomic_int_set(&self->has_ended, FALSE);
  packet_line_reset(&self->packets, self->srcpad, 0);
}

static GstClockTime next_time(GstSampleTimer *self) {
  return self->origin + gst_util_uint64_scale(self->samples, GST_SECOND, self->rate);
}

/* Where a buffer says that it lies on the outgoing segment, or none. */
static GstClockTime stated_time(GstSampleTimer *self, GstBuffer *buffer) {
  GstClockTime time =
      gst_segment_to_running_time(&self->in, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  return gst_segment_position_from_running_time(&self->out, GST_FORMAT_TIME, time);
}

static GstFlowReturn push(GstSampleTimer *self, GstBuffer *buffer) {
  buffer = gst_buffer_make_writable(buffer);
  if (self->samples > 0)
    GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC);
  GST_BUFFER_PTS(buffer) = next_time(self);
  GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_OFFSET(buffer) = GST_BUFFER_OFFSET_END(buffer) = GST_BUFFER_OFFSET_NONE;
  self->samples += gst_buffer_get_size(buffer) / self->sample_size;
  GST_BUFFER_DURATION(buffer) = next_time(self) - GST_BUFFER_PTS(buffer);
  return gst_pad_push(self->srcpad, buffer);
}

static GstFlowReturn fill_until(GstSampleTimer *self, GstClockTime time) {
  log_info(self, "Silence from %" GST_TIME_FORMAT " to %" GST_TIME_FORMAT,
           GST_TIME_ARGS(next_time(self)), GST_TIME_ARGS(time));
  guint64 left = gst_util_uint64_scale_round(time - next_time(self), self->rate, GST_SECOND);
  GstFlowReturn flow = GST_FLOW_OK;
  for (guint64 count; left > 0 && flow == GST_FLOW_OK; left -= count) {
    count = MIN(left, 4096);
    gsize size = count * self->sample_size;
    flow = push(self, gst_buffer_new_wrapped(g_malloc0(size), size));
  }
  return flow;
}

/* Passes the part of a buffer that lies between the start and the end. */
static GstFlowReturn push_cut(GstSampleTimer *self, GstBuffer *buffer) {
  guint64 first = gst_util_uint64_scale_round(self->start, self->rate, GST_SECOND);
  guint64 last =
      self->end ? gst_util_uint64_scale_round(self->end, self->rate, GST_SECOND) : G_MAXUINT64;
  guint64 before = self->seen;
  self->seen += gst_buffer_get_size(buffer) / self->sample_size;
  guint64 from = MAX(first, before), to = MIN(last, self->seen);
  GstFlowReturn flow = GST_FLOW_OK;
  if (from < to)
    flow = push(self, gst_buffer_copy_region(buffer, GST_BUFFER_COPY_MEMORY,
                                             (from - before) * self->sample_size,
                                             (to - from) * self->sample_size));
  if (self->seen < last || flow != GST_FLOW_OK)
    return flow;
  g_atomic_int_set(&self->has_ended, TRUE);
  gst_pad_push_event(self->srcpad, gst_event_new_eos());
  return GST_FLOW_EOS;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input) {
  GstSampleTimer *self = GST_SAMPLE_TIMER(parent);
  g_autoptr(GstBuffer) buffer = input;
  if (self->out.format != GST_FORMAT_TIME)
    return gst_pad_push(self->srcpad, g_steal_pointer(&buffer));
  if (self->sample_size == 0)
    return packet_line_add(&self->packets, &self->in, g_steal_pointer(&buffer));
  if (gst_buffer_get_size(buffer) == 0)
    return GST_FLOW_OK;
  GstClockTime stated =
      g_atomic_int_get(&self->fills_gaps) ? stated_time(self, buffer) : GST_CLOCK_TIME_NONE;
  gboolean is_placed = GST_CLOCK_TIME_IS_VALID(stated);
  if (!GST_CLOCK_TIME_IS_VALID(self->origin))
    self->origin = is_placed ? stated : self->out.start + self->out.offset;
  if (self->start > 0 || self->end > 0)
    return self->has_ended ? GST_FLOW_EOS : push_cut(self, buffer);
  GstFlowReturn flow = GST_FLOW_OK;
  if (is_placed && stated > next_time(self) + SHORTEST_GAP)
    flow = fill_until(self, stated);
  return flow == GST_FLOW_OK ? push(self, g_steal_pointer(&buffer)) : flow;
}

static void set_caps(GstSampleTimer *self, GstEvent *event) {
  GstCaps *caps;
  gst_event_parse_caps(event, &caps);
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  if (!gst_structure_has_name(fields, "audio/x-raw")) {
    self->sample_size = 0;
    return;
  }
  if (GST_CLOCK_TIME_IS_VALID(self->origin) && self->sample_size > 0)
    self->origin = next_time(self);
  self->samples = 0;
  gint channels = 1;
  gst_structure_get_int(fields, "channels", &channels);
  gst_structure_get_int(fields, "rate", &self->rate);
  self->sample_size = channels * (gst_structure_get_string(fields, "format")[0] == 'F' ? 4 : 2);
  log_info(self, "Counting %d samples a second", self->rate);
}

/* Only the first segment goes on. Sound that is not played forwards in time is left as it is. */
static gboolean set_segment(GstSampleTimer *self, GstEvent *event) {
  gst_event_copy_segment(event, &self->in);
  if (self->in.format != GST_FORMAT_TIME || self->in.rate < 0) {
    reset(self);
    return gst_pad_push_event(self->srcpad, gst_event_ref(event));
  }
  if (self->out.format == GST_FORMAT_TIME)
    return TRUE;
  self->out = self->in;
  self->out.stop = self->out.duration = GST_CLOCK_TIME_NONE;
  if (!g_atomic_int_get(&self->fills_gaps))
    self->out.base = 0;
  packet_line_reset(&self->packets, self->srcpad, self->out.start + self->out.offset);
  GstEvent *segment = gst_event_new_segment(&self->out);
  gst_event_set_seqnum(segment, gst_event_get_seqnum(event));
  return gst_pad_push_event(self->srcpad, segment);
}

/* audioresample ends up to one of its input's samples early. Another sampletimer before it tells.
 */
static void make_up_for_resampler(GstSampleTimer *self) {
  Extent before;
  if (self->sample_size == 0 || self->samples == 0 || self->has_ended ||
      !extent_ask(self->sinkpad, &before) || before.rate == 0 || before.rate == self->rate)
    return;
  GstClockTime end = self->out.start + self->out.offset + before.length;
  if (end > next_time(self) &&
      end - next_time(self) <= (GstClockTime)(GST_SECOND / before.rate + GST_SECOND / self->rate))
    fill_until(self, end);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *input) {
  GstSampleTimer *self = GST_SAMPLE_TIMER(parent);
  g_autoptr(GstEvent) event = input;
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_SEGMENT || type == GST_EVENT_CAPS || type == GST_EVENT_EOS)
    packet_line_drain(&self->packets);
  if (type == GST_EVENT_EOS && self->start > 0 && self->samples == 0)
    GST_ELEMENT_ERROR(self, STREAM, FAILED,
                      ("The sound ends before its start, %.3f s. Give an earlier start.",
                       (gdouble)self->start / GST_SECOND),
                      (NULL));
  if (type == GST_EVENT_EOS) {
    make_up_for_resampler(self);
    g_atomic_int_set(&self->has_ended, TRUE);
  }
  if (type == GST_EVENT_SEGMENT)
    return set_segment(self, event);
  if (type == GST_EVENT_CAPS)
    set_caps(self, event);
  if (type == GST_EVENT_FLUSH_STOP)
    reset(self);
  /* An encoder starts afresh with each stream, and a later part is no new one. */
  gboolean is_seam = type == GST_EVENT_STREAM_START && self->out.format == GST_FORMAT_TIME;
  if (is_seam || (type == GST_EVENT_GAP && !g_atomic_int_get(&self->fills_gaps)))
    return TRUE;
  return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}

/* It answers once the stream has ended, when nothing changes any more. */
static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstSampleTimer *self = GST_SAMPLE_TIMER(parent);
  if (!extent_is_asked(query))
    return gst_pad_query_default(pad, parent, query);
  if (!g_atomic_int_get(&self->has_ended))
    return FALSE;
  Extent extent = {.rate = self->sample_size > 0 ? self->rate : 0};
  GstClockTime end =
      self->sample_size > 0 && self->samples > 0 ? next_time(self) : self->packets.end;
  if (self->out.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(end))
    return FALSE;
  /* An earlier one has already moved the packets that came before the segment. */
  if (self->sample_size == 0)
    extent_ask(self->sinkpad, &extent);
  extent.skip += self->packets.lead;
  extent.length = end - MIN(end, self->out.start + self->out.offset + extent.skip);
  extent_answer(query, extent);
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(sample_timer_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    reset(GST_SAMPLE_TIMER(element));
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstSampleTimer *self = GST_SAMPLE_TIMER(object);
  if (id == PROP_FILL_GAPS)
    g_atomic_int_set(&self->fills_gaps, g_value_get_boolean(value));
  else
    *(id == PROP_START ? &self->start : &self->end) = g_value_get_uint64(value);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstSampleTimer *self = GST_SAMPLE_TIMER(object);
  if (id == PROP_FILL_GAPS)
    g_value_set_boolean(value, g_atomic_int_get(&self->fills_gaps));
  else
    g_value_set_uint64(value, id == PROP_START ? self->start : self->end);
}

static void sample_timer_class_init(GstSampleTimerClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, PROP_FILL_GAPS,
      g_param_spec_boolean("fill-gaps", "Fill gaps",
                           "Keep raw sound's late start, and put silence in its gaps", FALSE,
                           PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_START,
      g_param_spec_uint64("start", "Start", "Nanoseconds of raw sound to leave out at the start", 0,
                          G_MAXINT64, 0, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_END,
      g_param_spec_uint64("end", "End", "Where raw sound is to end, in nanoseconds (0: nowhere)", 0,
                          G_MAXINT64, 0, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Sample timer", "Filter/Audio",
                                        "Times sound by counting its samples", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void sample_timer_init(GstSampleTimer *self) {
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->srcpad, src_query);
  GST_PAD_SET_PROXY_CAPS(self->sinkpad);
  GST_PAD_SET_PROXY_CAPS(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
  reset(self);
}
