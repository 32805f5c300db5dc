/* mp4recordsink writes a fragmented MP4 so that a crash or a full disk leaves it playable, and
 * turns it into an ordinary MP4 when it stops. It never overwrites a recording.
 *
 * mp4mux has two modes of its own for this, and neither will do. A file written with
 * fragment-mode=first-moov-then-finalise was unreadable after `kill -9`, and reserved-max-duration
 * sets aside 191 MB for each day that the recording might last.
 *
 *   gst-launch-1.0 -e videotestsrc is-live=true ! x264enc tune=zerolatency ! h264parse \
 *     ! mp4mux fragment-duration=500 ! mp4recordsink location=archive.mp4 */
#include "mp4_sink.h"

#include "common/element.h"
#include "common/properties.h"
#include "mp4_recording.h"

struct _GstMp4RecordSink {
  GstBaseSink parent;
  gchar *location; /* guarded by the object lock */
  Mp4Recording *recording;
};

G_DEFINE_TYPE(GstMp4RecordSink, mp4_sink, GST_TYPE_BASE_SINK)

static GstStaticPadTemplate SINK = GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
                                                           GST_STATIC_CAPS("video/quicktime"));

static gboolean start(GstBaseSink *sink) {
  GstMp4RecordSink *self = GST_MP4_SINK(sink);
  g_autoptr(GError) error = NULL;
  GST_OBJECT_LOCK(self);
  g_autofree gchar *path = g_strdup(self->location);
  GST_OBJECT_UNLOCK(self);
  if (!path)
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("Set location to the file to record to."), (NULL));
  else if (!(self->recording = mp4_recording_open(GST_ELEMENT(self), path, &error)))
    element_post_error(self, error);
  return self->recording != NULL;
}

static GstFlowReturn render(GstBaseSink *sink, GstBuffer *buffer) {
  g_autoptr(GError) error = NULL;
  /* The muxer moves a track with B-frames later, until its first decoding time is zero. */
  GstClockTime time = GST_BUFFER_DTS(buffer) == 0 ? 0 : GST_BUFFER_PTS(buffer);
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;
  if (!mp4_recording_write(GST_MP4_SINK(sink)->recording, map.data, map.size, time, &error))
    element_post_error(sink, error);
  gst_buffer_unmap(buffer, &map);
  return error ? GST_FLOW_ERROR : GST_FLOW_OK;
}

static void finish(GstMp4RecordSink *self) {
  g_autoptr(GError) error = NULL;
  if (!mp4_recording_finish(self->recording, &error))
    element_post_error(self, error);
}

static gboolean event(GstBaseSink *sink, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS)
    finish(GST_MP4_SINK(sink));
  return GST_BASE_SINK_CLASS(mp4_sink_parent_class)->event(sink, event);
}

/* Told that it cannot seek, the muxer never goes back to rewrite its header. */
static gboolean query(GstBaseSink *sink, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_SEEKING)
    return GST_BASE_SINK_CLASS(mp4_sink_parent_class)->query(sink, query);
  GstFormat format;
  gst_query_parse_seeking(query, &format, NULL, NULL, NULL);
  gst_query_set_seeking(query, format, FALSE, 0, -1);
  return TRUE;
}

static gboolean stop(GstBaseSink *sink) {
  GstMp4RecordSink *self = GST_MP4_SINK(sink);
  if (self->recording)
    finish(self);
  g_clear_pointer(&self->recording, mp4_recording_free);
  return TRUE;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  property_set_string(&GST_MP4_SINK(object)->location, value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_string(value, GST_MP4_SINK(object)->location);
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  g_free(GST_MP4_SINK(object)->location);
  G_OBJECT_CLASS(mp4_sink_parent_class)->finalize(object);
}

static void mp4_sink_class_init(GstMp4RecordSinkClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS(klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  sink_class->start = start;
  sink_class->render = render;
  sink_class->event = event;
  sink_class->query = query;
  sink_class->stop = stop;
  g_object_class_install_property(object_class, 1,
                                  g_param_spec_string("location", "Location",
                                                      "A file that is new or empty", NULL,
                                                      PROPERTY_WHILE_STOPPED));
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(klass), &SINK);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(klass), "MP4 recorder", "Sink/File",
                                        "Writes an MP4 that survives a crash or a full disk",
                                        "gstpipe");
}

static void mp4_sink_init(GstMp4RecordSink *self) {
  gst_base_sink_set_sync(GST_BASE_SINK(self), FALSE);
}
