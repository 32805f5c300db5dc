/* picturefilesink: writes each buffer as a file, which appears only when it is whole. multifilesink
 * takes its name for a printf format, and leaves its temporary files in plain sight.
 *
 *   gst-launch-1.0 videotestsrc num-buffers=3 ! pngenc ! picturefilesink location={n}.png */
#include "picture_sink.h"

#include "common/element.h"
#include "common/log.h"
#include "common/properties.h"
#include "picture_files.h"

#include <string.h>

#define DEFAULT_DIGITS 6

typedef struct {
  gchar *location;
  guint digits;
  gboolean append;
} Settings;

struct _GstPictureFileSink {
  GstBaseSink parent;
  Settings settings; /* under the object lock */

  /* The streaming thread's. */
  Settings in_use;
  guint64 number; /* of the last picture */
  GstBuffer *last;
};

G_DEFINE_TYPE(GstPictureFileSink, picture_sink, GST_TYPE_BASE_SINK)

enum { PROP_LOCATION = 1, PROP_DIGITS, PROP_APPEND };

static GstStaticPadTemplate SINK = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("image/png; image/jpeg"));

static gboolean start(GstBaseSink *sink) {
  GstPictureFileSink *self = GST_PICTURE_SINK(sink);
  Settings *settings = &self->in_use;
  g_free(settings->location);
  GST_OBJECT_LOCK(self);
  *settings = self->settings;
  settings->location = g_strdup(settings->location);
  GST_OBJECT_UNLOCK(self);
  g_autoptr(GError) error = NULL;
  if (!settings->location || !*settings->location)
    g_set_error_literal(&error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                        "Set location to a name such as thumbs/{n}.jpg.");
  else if (picture_files_prepare(settings->location, &error))
    self->number =
        settings->append ? picture_files_highest(settings->location, settings->digits) : 0;
  if (error)
    element_post_error(self, error);
  return !error;
}

static gboolean stop(GstBaseSink *sink) {
  gst_buffer_replace(&GST_PICTURE_SINK(sink)->last, NULL);
  return TRUE;
}

static gboolean write_last(GstPictureFileSink *self, GError **error) {
  const Settings *settings = &self->in_use;
  g_autofree gchar *path =
      picture_files_name(settings->location, settings->digits, self->number + 1);
  if (!picture_files_write(path, self->last, error))
    return FALSE;
  log_debug(self, "Wrote \"%s\"", path);
  g_autofree gchar *before =
      picture_files_name(settings->location, settings->digits, self->number++);
  if (strlen(path) > strlen(before))
    GST_ELEMENT_WARNING(self, RESOURCE, SETTINGS,
                        ("The pictures' numbers have outgrown %u digits, so their names no longer "
                         "sort. Write fewer pictures to a folder.",
                         settings->digits),
                        (NULL));
  return TRUE;
}

static GstFlowReturn render(GstBaseSink *sink, GstBuffer *buffer) {
  GstPictureFileSink *self = GST_PICTURE_SINK(sink);
  g_autoptr(GError) error = NULL;
  gst_buffer_replace(&self->last, buffer);
  if (write_last(self, &error))
    return GST_FLOW_OK;
  element_post_error(self, error);
  return GST_FLOW_ERROR;
}

/* After a refusal the picture comes as a buffer, which waits out a pause and reports any error. */
static gboolean query(GstBaseSink *sink, GstQuery *query) {
  GstPictureFileSink *self = GST_PICTURE_SINK(sink);
  if (GST_QUERY_TYPE(query) != GST_QUERY_CUSTOM ||
      !gst_structure_has_name(gst_query_get_structure(query), PICTURE_SINK_AGAIN))
    return GST_BASE_SINK_CLASS(picture_sink_parent_class)->query(sink, query);
  GST_BASE_SINK_PREROLL_LOCK(sink);
  gboolean is_written =
      self->last && !sink->flushing && !sink->need_preroll && write_last(self, NULL);
  GST_BASE_SINK_PREROLL_UNLOCK(sink);
  return is_written;
}

static GstFlowReturn wait_event(GstBaseSink *sink, GstEvent *event) {
  GstFlowReturn flow = GST_BASE_SINK_CLASS(picture_sink_parent_class)->wait_event(sink, event);
  GstPictureFileSink *self = GST_PICTURE_SINK(sink);
  if (flow != GST_FLOW_OK || GST_EVENT_TYPE(event) != GST_EVENT_EOS || self->last)
    return flow;
  GST_ELEMENT_ERROR(self, STREAM, FAILED,
                    ("No frame reached \"%s\", so no picture was written. Check that the source "
                     "gives frames.",
                     self->in_use.location),
                    (NULL));
  return GST_FLOW_ERROR;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  Settings *settings = &GST_PICTURE_SINK(object)->settings;
  GST_OBJECT_LOCK(object);
  if (id == PROP_LOCATION)
    property_set_string(&settings->location, value);
  else if (id == PROP_DIGITS)
    settings->digits = g_value_get_uint(value);
  else
    settings->append = g_value_get_boolean(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  const Settings *settings = &GST_PICTURE_SINK(object)->settings;
  GST_OBJECT_LOCK(object);
  if (id == PROP_LOCATION)
    g_value_set_string(value, settings->location);
  else if (id == PROP_DIGITS)
    g_value_set_uint(value, settings->digits);
  else
    g_value_set_boolean(value, settings->append);
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  g_free(GST_PICTURE_SINK(object)->settings.location);
  g_free(GST_PICTURE_SINK(object)->in_use.location);
  G_OBJECT_CLASS(picture_sink_parent_class)->finalize(object);
}

static void picture_sink_class_init(GstPictureFileSinkClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_LOCATION,
      g_param_spec_string("location", "Location",
                          "The file, in whose name {n} counts from 1. Without that it is replaced",
                          NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(object, PROP_DIGITS,
                                  g_param_spec_uint("digits", "Digits", "How wide {n} is padded", 1,
                                                    19, DEFAULT_DIGITS, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_APPEND,
      g_param_spec_boolean("append", "Append", "Count on from the highest number in the folder",
                           FALSE, PROPERTY_WHILE_STOPPED));
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &SINK);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Picture files", "Sink/File",
                                        "Writes each picture as a whole file", "gstpipe");
  GstBaseSinkClass *sink = GST_BASE_SINK_CLASS(class);
  sink->start = start;
  sink->stop = stop;
  sink->render = render;
  sink->query = query;
  sink->wait_event = wait_event;
}

/* The next picture may be minutes away, so no change of state waits for it. */
static void picture_sink_init(GstPictureFileSink *self) {
  self->settings.digits = DEFAULT_DIGITS;
  gst_base_sink_set_sync(GST_BASE_SINK(self), FALSE);
  gst_base_sink_set_async_enabled(GST_BASE_SINK(self), FALSE);
}
