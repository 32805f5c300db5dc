/* GStreamer's demuxers and parsers read the tags, in a pipeline that stops before its first packet.
 */
#include "cover.h"
#include "common/lock.h"

#define PATIENCE (10 * GST_SECOND)
#define TYPE_FRONT_COVER 1 /* of GstTagImageType */

static void on_pad(GstElement *parser, GstPad *pad, G_GNUC_UNUSED gpointer data) {
  GstElement *sink = gst_parse_bin_from_description("queue ! fakesink", TRUE, NULL);
  if (!sink)
    return;
  gst_bin_add(GST_BIN(GST_OBJECT_PARENT(parser)), sink);
  gst_element_sync_state_with_parent(sink);
  g_autoptr(GstPad) input = gst_element_get_static_pad(sink, "sink");
  gst_pad_link(pad, input);
}

typedef struct {
  GMutex lock;
  GstSample *image;
  gboolean is_front;
} Best;

static void consider(Best *best, const GstTagList *tags, const gchar *tag) {
  for (guint i = 0; i < gst_tag_list_get_tag_size(tags, tag); i++) {
    g_autoptr(GstSample) image = NULL;
    if (!gst_tag_list_get_sample_index(tags, tag, i, &image))
      continue;
    const GstStructure *info = gst_sample_get_info(image);
    const GValue *type = info ? gst_structure_get_value(info, "image-type") : NULL;
    gboolean is_front =
        type && G_VALUE_HOLDS_ENUM(type) && g_value_get_enum(type) == TYPE_FRONT_COVER;
    if (best->image && (best->is_front || !is_front))
      continue;
    g_clear_pointer(&best->image, gst_sample_unref);
    best->image = g_steal_pointer(&image);
    best->is_front = is_front;
  }
}

static GstPadProbeReturn on_event(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Best *best = data;
  GstTagList *tags;
  if (GST_EVENT_TYPE(info->data) == GST_EVENT_TAG) {
    LOCKED(best);
    gst_event_parse_tag(info->data, &tags);
    consider(best, tags, GST_TAG_IMAGE);
    consider(best, tags, GST_TAG_PREVIEW_IMAGE);
  }
  return GST_PAD_PROBE_OK;
}

/* Every element's input is watched: where a file has two tags, the second's reader drops the first.
 */
static void on_element(G_GNUC_UNUSED GstBin *pipeline, G_GNUC_UNUSED GstBin *bin,
                       GstElement *element, gpointer best) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
  if (pad)
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, best, NULL);
}

static GstSample *find_cover(GstElement *pipeline) {
  Best best = {0};
  g_mutex_init(&best.lock);
  g_signal_connect(pipeline, "deep-element-added", G_CALLBACK(on_element), &best);
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  GstMessage *end =
      gst_element_set_state(pipeline, GST_STATE_PAUSED) == GST_STATE_CHANGE_FAILURE
          ? NULL
          : gst_bus_timed_pop_filtered(bus, PATIENCE, GST_MESSAGE_ASYNC_DONE | GST_MESSAGE_ERROR);
  g_clear_pointer(&end, gst_message_unref);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  g_mutex_clear(&best.lock);
  return best.image;
}

GBytes *cover_of(const gchar *path, GError **error) {
  g_autoptr(GstElement) pipeline = gst_parse_launch_full("filesrc name=file ! parsebin name=parser",
                                                         NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  g_autoptr(GstSample) cover = NULL;
  if (pipeline) {
    gst_object_ref_sink(pipeline);
    g_autoptr(GstElement) file = gst_bin_get_by_name(GST_BIN(pipeline), "file");
    g_autoptr(GstElement) parser = gst_bin_get_by_name(GST_BIN(pipeline), "parser");
    g_object_set(file, "location", path, NULL);
    g_signal_connect(parser, "pad-added", G_CALLBACK(on_pad), NULL);
    cover = find_cover(pipeline);
  }
  if (!cover || !gst_sample_get_buffer(cover)) {
    g_set_error_literal(
        error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "it is a video or audio file, and no cover picture was found in it. Name a picture.");
    return NULL;
  }
  gpointer data;
  gsize size;
  gst_buffer_extract_dup(gst_sample_get_buffer(cover), 0, -1, &data, &size);
  return g_bytes_new_take(data, size);
}
