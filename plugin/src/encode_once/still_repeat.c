/* stillrepeat: stands after an encoder, and writes the frames that stillgate kept from it.
 *
 *   gst-launch-1.0 staticimagesrc location=a.png num-buffers=1500 hold=1500 ! stillgate ! \
 *     x264enc tune=zerolatency ! h264parse ! stillrepeat ! mp4mux ! filesink location=a.mp4
 */
#include "still_repeat.h"

#include "common/properties.h"

#include <gst/video/video.h>

#define FIND_QUERY "GstStillRepeatFind"

enum { PROP_PATCHES = 1, PROP_FADES };

struct _GstStillRepeat {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  Splice splice; /* the sink pad's stream lock, for the gate's thread too */

  /* Object lock. */
  GstClockTime position;
  gboolean patches, fades;
};

G_DEFINE_TYPE(GstStillRepeat, still_repeat, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static void set_position(GstStillRepeat *self, GstClockTime position) {
  GST_OBJECT_LOCK(self);
  self->position = position;
  GST_OBJECT_UNLOCK(self);
}

static void reset(GstStillRepeat *self) {
  splice_reset(&self->splice);
  set_position(self, GST_CLOCK_TIME_NONE);
}

static GstPadProbeReturn note_position(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                       gpointer data) {
  GstStillRepeat *self = data;
  set_position(self, gst_segment_to_stream_time(&self->splice.segment, GST_FORMAT_TIME,
                                                GST_BUFFER_PTS(info->data)));
  return GST_PAD_PROBE_OK;
}

SpliceState still_repeat_state(GstStillRepeat *self) {
  GST_PAD_STREAM_LOCK(self->sinkpad);
  SpliceState state = splice_state(&self->splice);
  GST_PAD_STREAM_UNLOCK(self->sinkpad);
  return state;
}

GstFlowReturn still_repeat_submit(GstStillRepeat *self, StillFrame *frame, gboolean *written) {
  GST_PAD_STREAM_LOCK(self->sinkpad);
  GstFlowReturn flow = GST_PAD_IS_FLUSHING(self->sinkpad)
                           ? GST_FLOW_FLUSHING
                           : splice_submit(&self->splice, frame, written);
  GST_PAD_STREAM_UNLOCK(self->sinkpad);
  return flow;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *packet) {
  return splice_packet(&GST_STILL_REPEAT(parent)->splice, packet);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStillRepeat *self = GST_STILL_REPEAT(parent);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *caps;
    gst_event_parse_caps(event, &caps);
    g_autoptr(GstCaps) own = splice_set_caps(&self->splice, caps);
    gst_event_unref(event);
    event = gst_event_new_caps(own);
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
    const GstSegment *segment;
    gst_event_parse_segment(event, &segment);
    if (segment->format == GST_FORMAT_TIME)
      self->splice.segment = *segment;
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) {
    reset(self);
  } else if (self->splice.tickets_issued > 0 && gst_video_event_is_force_key_unit(event)) {
    /* The encoder's echo of the gate's own request. */
    gst_event_unref(event);
    return TRUE;
  }
  return gst_pad_event_default(pad, parent, event);
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStillRepeat *self = GST_STILL_REPEAT(parent);
  if (GST_EVENT_TYPE(event) == GST_EVENT_QOS) {
    /* A filter that dropped one late buffer would drop all the frames that it stands for. */
    gst_event_unref(event);
    return TRUE;
  }
  if (gst_video_event_is_force_key_unit(event)) {
    GstStructure *request =
        gst_structure_new(STILL_KEYFRAME_REQUEST, "event", GST_TYPE_EVENT, event, NULL);
    if (gst_pad_push_event(self->sinkpad,
                           gst_event_new_custom(GST_EVENT_CUSTOM_UPSTREAM, request))) {
      gst_event_unref(event);
      return TRUE;
    }
  }
  return gst_pad_event_default(pad, parent, event);
}

GstStillRepeat *still_repeat_find(GstPad *pad) {
  g_autoptr(GstQuery) query =
      gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(FIND_QUERY));
  GstStillRepeat *found = NULL;
  if (gst_pad_peer_query(pad, query))
    gst_structure_get(gst_query_get_structure(query), "element", still_repeat_get_type(), &found,
                      NULL);
  return found;
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_CUSTOM || !gst_query_get_structure(query) ||
      !gst_structure_has_name(gst_query_get_structure(query), FIND_QUERY))
    return gst_pad_query_default(pad, parent, query);
  gst_structure_set(gst_query_writable_structure(query), "element", still_repeat_get_type(), parent,
                    NULL);
  return TRUE;
}

/* Upstream, a parser knows only the encoder's time, and the source is a whole buffer ahead. */
static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (GST_QUERY_TYPE(query) == GST_QUERY_POSITION)
    gst_query_parse_position(query, &format, NULL);
  if (format != GST_FORMAT_TIME)
    return gst_pad_query_default(pad, parent, query);
  GST_OBJECT_LOCK(parent);
  GstClockTime position = GST_STILL_REPEAT(parent)->position;
  GST_OBJECT_UNLOCK(parent);
  gst_query_set_position(query, format, position);
  return GST_CLOCK_TIME_IS_VALID(position);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstStillRepeat *self = GST_STILL_REPEAT(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    GST_OBJECT_LOCK(self);
    self->splice.patches = self->patches;
    self->splice.fades = self->fades;
    self->splice.configured = FALSE;
    GST_OBJECT_UNLOCK(self);
  }
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(still_repeat_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    GST_PAD_STREAM_LOCK(self->sinkpad);
    reset(self);
    GST_PAD_STREAM_UNLOCK(self->sinkpad);
  }
  return result;
}

static gboolean *flag_of(GObject *object, guint id) {
  GstStillRepeat *self = GST_STILL_REPEAT(object);
  return id == PROP_PATCHES ? &self->patches : &self->fades;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  *flag_of(object, id) = g_value_get_boolean(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_boolean(value, *flag_of(object, id));
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  reset(GST_STILL_REPEAT(object));
  group_free(GST_STILL_REPEAT(object)->splice.group);
  g_free(GST_STILL_REPEAT(object)->splice.line);
  G_OBJECT_CLASS(still_repeat_parent_class)->finalize(object);
}

static void still_repeat_class_init(GstStillRepeatClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Still repeater", "Filter/Video",
                                        "Writes the frames that stillgate kept from the encoder",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_PATCHES,
      g_param_spec_boolean("patches", "Patches",
                           "Spend no keyframe on a change to less than half of a still", FALSE,
                           PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_FADES,
      g_param_spec_boolean("fades", "Fades",
                           "Write fades between stills into H.264. No parser may follow", FALSE,
                           PROPERTY_WHILE_STOPPED));
}

static void still_repeat_init(GstStillRepeat *self) {
  self->splice.group = group_new();
  self->splice.line = g_new0(H264Line, 1);
  reset(self);
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->sinkpad, sink_query);
  GST_PAD_SET_PROXY_CAPS(self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  self->srcpad = self->splice.pad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_add_probe(self->srcpad, GST_PAD_PROBE_TYPE_BUFFER, note_position, self, NULL);
  gst_pad_set_event_function(self->srcpad, src_event);
  gst_pad_set_query_function(self->srcpad, src_query);
  GST_PAD_SET_PROXY_CAPS(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
