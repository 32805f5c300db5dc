#include "image_rig.h"

#include <glib/gstdio.h>
#include <png.h>
#include <string.h>

int rig_run_tests(void) {
  g_autofree gchar *path = g_dir_make_tmp("gstpipe-image-XXXXXX", NULL);
  g_autofree gchar *before = g_get_current_dir();
  g_assert_cmpint(g_chdir(path), ==, 0);
  int status = g_test_run();
  g_autoptr(GDir) dir = g_dir_open(".", 0, NULL);
  for (const gchar *name; (name = g_dir_read_name(dir));)
    g_remove(name);
  g_assert_cmpint(g_chdir(before), ==, 0);
  g_rmdir(path);
  return status;
}

void rig_write_png(const gchar *path, guint width, guint height, guint8 level) {
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = width,
                     .height = height,
                     .format = PNG_FORMAT_GRAY,
                     .flags = PNG_IMAGE_FLAG_FAST};
  g_autofree guint8 *row = memset(g_malloc(width * height), level, width * height);
  g_autofree gchar *partial = g_strconcat(path, ".partial", NULL);
  g_assert_true(png_image_write_to_file(&image, partial, FALSE, row, 0, NULL));
  g_assert_cmpint(g_rename(partial, path), ==, 0);
}

guint8 rig_level(GstBuffer *buffer) {
  guint8 level;
  g_assert_cmpuint(gst_buffer_extract(buffer, 0, &level, 1), ==, 1);
  return level;
}

Rig *rig_new(const gchar *description) {
  g_autofree gchar *line =
      g_strconcat(description, " ! appsink name=sink sync=false max-buffers=1", NULL);
  g_autoptr(GError) error = NULL;
  Rig *rig = g_new(Rig, 1);
  rig->pipeline = gst_object_ref_sink(gst_parse_launch(line, &error));
  g_assert_no_error(error);
  rig->sink = gst_bin_get_by_name(GST_BIN(rig->pipeline), "sink");
  g_autoptr(GstIterator) sources = gst_bin_iterate_sources(GST_BIN(rig->pipeline));
  g_auto(GValue) source = G_VALUE_INIT;
  gst_iterator_next(sources, &source);
  rig->src = g_value_dup_object(&source);
  return rig;
}

Rig *rig_play(const gchar *description) {
  Rig *rig = rig_new(description);
  rig_set_state(rig, GST_STATE_PLAYING);
  return rig;
}

void rig_free(Rig *rig) {
  rig_set_state(rig, GST_STATE_NULL);
  gst_object_unref(rig->src);
  gst_object_unref(rig->sink);
  gst_object_unref(rig->pipeline);
  g_free(rig);
}

static void wait_until_settled(Rig *rig) {
  GstStateChangeReturn result = gst_element_get_state(rig->pipeline, NULL, NULL, RIG_TIMEOUT);
  g_assert_true(result == GST_STATE_CHANGE_SUCCESS || result == GST_STATE_CHANGE_NO_PREROLL);
}

void rig_set_state(Rig *rig, GstState state) {
  gst_element_set_state(rig->pipeline, state);
  wait_until_settled(rig);
}

GstSample *rig_pull(Rig *rig) {
  GstSample *sample = NULL;
  g_signal_emit_by_name(rig->sink, "try-pull-sample", RIG_TIMEOUT, &sample);
  gboolean ended;
  g_object_get(rig->sink, "eos", &ended, NULL);
  g_assert_true(sample || ended);
  return sample;
}

static gint in_ms(GstClockTime time) {
  return GST_CLOCK_TIME_IS_VALID(time) ? (gint)GST_TIME_AS_MSECONDS(time) : -1;
}

gchar *rig_describe_rest(Rig *rig) {
  GString *text = g_string_new(NULL);
  for (GstSample *sample; (sample = rig_pull(rig)); gst_sample_unref(sample)) {
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    g_string_append_printf(text, "%s%d+%d=%u", text->len ? " " : "", in_ms(buffer->pts),
                           in_ms(buffer->duration), rig_level(buffer));
    g_assert_cmpuint(text->len, <, 10000);
  }
  return g_string_free(text, FALSE);
}

gboolean rig_seek_ms(Rig *rig, gdouble rate, gint64 start, gint64 stop) {
  if (!gst_element_seek(rig->pipeline, rate, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                        GST_SEEK_TYPE_SET, start * GST_MSECOND, GST_SEEK_TYPE_SET,
                        stop < 0 ? -1 : stop * GST_MSECOND))
    return FALSE;
  wait_until_settled(rig);
  return TRUE;
}

gchar *rig_wait_for_complaint(Rig *rig, GstMessageType type) {
  g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
      GST_ELEMENT_BUS(rig->pipeline), RIG_TIMEOUT, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  g_assert_nonnull(message);
  g_assert_cmpint(GST_MESSAGE_TYPE(message), ==, type);
  g_autoptr(GError) error = NULL;
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(message, &error,
                                                                                    NULL);
  return g_strdup(error->message);
}
