#include "segment_sink.h"

struct _GstpipeSegmentSink {
  GstBaseSink parent;
  SegmentWriter write;
  gpointer user;
};

G_DEFINE_TYPE(GstpipeSegmentSink, segment_sink, GST_TYPE_BASE_SINK)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static GstFlowReturn render(GstBaseSink *sink, GstBuffer *buffer) {
  GstpipeSegmentSink *self = GSTPIPE_SEGMENT_SINK(sink);
  GstMapInfo map;
  if (gst_buffer_map(buffer, &map, GST_MAP_READ)) {
    self->write(self->user, map.data, map.size);
    gst_buffer_unmap(buffer, &map);
  }
  return GST_FLOW_OK;
}

static void get_property(G_GNUC_UNUSED GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_string(value, NULL);
}

static void segment_sink_class_init(GstpipeSegmentSinkClass *class) {
  /* An older splitmuxsink reads this of any sink. */
  G_OBJECT_CLASS(class)->get_property = get_property;
  g_object_class_install_property(G_OBJECT_CLASS(class), 1,
                                  g_param_spec_string("location", "Location", "Always empty", NULL,
                                                      G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &sink_template);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Segment sink", "Sink",
                                        "Hands on the bytes of HLS segments", "gstpipe");
  GST_BASE_SINK_CLASS(class)->render = render;
}

static void segment_sink_init(GstpipeSegmentSink *self) {
  gst_base_sink_set_sync(GST_BASE_SINK(self), FALSE);
  gst_base_sink_set_last_sample_enabled(GST_BASE_SINK(self), FALSE);
}

GstElement *segment_sink_new(SegmentWriter write, gpointer user) {
  GstpipeSegmentSink *self = g_object_new(segment_sink_get_type(), NULL);
  self->write = write;
  self->user = user;
  return GST_ELEMENT(self);
}
