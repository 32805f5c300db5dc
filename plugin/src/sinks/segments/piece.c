#define _FILE_OFFSET_BITS 64

#include "piece.h"

#include "common/launch.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

/* Buffers have no negative times, which the first decoding times of reordered video are. So all are
 * later by this much, and their pad takes it off again. */
#define HEADROOM (3600 * GST_SECOND)
#define MOST_BYTES_UNDER_WAY (4 << 20)
#define POLL_INTERVAL (5 * GST_MSECOND)

/* The pipeline of a description, and the elements at its two ends, which it owns. */
static GstElement *build(const gchar *writer, GstElement **muxer, GstElement **sink,
                         GError **error) {
  g_autoptr(GstElement) pipeline = launch_parse_pipeline(writer, error);
  if (!pipeline)
    return NULL;
  *muxer = *sink = NULL;
  for (GList *link = GST_BIN_CHILDREN(pipeline); link; link = link->next) {
    GstElement *element = link->data;
    if (!element->sinkpads || !gst_pad_is_linked(element->sinkpads->data))
      *muxer = element;
    else if (!element->srcpads &&
             g_object_class_find_property(G_OBJECT_GET_CLASS(element), "location"))
      *sink = element;
  }
  if (*muxer && *sink)
    return g_steal_pointer(&pipeline);
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                      "Set writer to a muxer and a file's sink, as in \"matroskamux ! filesink\".");
  return NULL;
}

static GstPadTemplate *template_for(GstElement *muxer, MediaKind track) {
  g_autofree gchar *name = g_strconcat(media_kind_name(track), "_%u", NULL);
  GstElementClass *class = GST_ELEMENT_GET_CLASS(muxer);
  GstPadTemplate *own = gst_element_class_get_pad_template(class, name);
  return own ? own : gst_element_class_get_pad_template(class, "sink");
}

gboolean piece_read_writer(const gchar *writer, GstCaps *taken[MEDIA_KINDS], GError **error) {
  GstElement *muxer, *sink;
  g_autoptr(GstElement) pipeline = build(writer, &muxer, &sink, error);
  for (MediaKind track = 0; taken && track < MEDIA_KINDS; track++) {
    GstPadTemplate *template = pipeline ? template_for(muxer, track) : NULL;
    gst_caps_replace(&taken[track], template ? GST_PAD_TEMPLATE_CAPS(template) : NULL);
  }
  return pipeline != NULL;
}

/* `cause` ends a sentence. */
static void fail(Piece *self, GstResourceError code, const gchar *cause) {
  g_autofree gchar *name = g_utf8_make_valid(self->path, -1);
  if (!self->error)
    self->error = g_error_new(GST_RESOURCE_ERROR, code, "Cannot write to \"%s\": %s%s", name, cause,
                              g_str_has_suffix(cause, ".") ? "" : ".");
  self->has_ended = TRUE;
}

static void add_track(Piece *self, GstElement *muxer, MediaKind track, GstCaps *caps) {
  GstPadTemplate *template = template_for(muxer, track);
  GstElement *source = template ? gst_element_factory_make("appsrc", NULL) : NULL;
  if (source)
    gst_bin_add(GST_BIN(self->pipeline), source);
  if (!source || !gst_element_link_pads_full(source, "src", muxer, template->name_template,
                                             GST_PAD_LINK_CHECK_NOTHING)) {
    fail(self, GST_RESOURCE_ERROR_SETTINGS, "its muxer takes no such track");
    return;
  }
  g_object_set(source, "format", GST_FORMAT_TIME, "max-bytes", (guint64)0, "caps", caps, NULL);
  gst_pad_set_offset(source->srcpads->data, -(gint64)HEADROOM);
  self->sources[track] = source;
  self->caps[track] = gst_caps_ref(caps);
}

Piece *piece_new(const gchar *writer, gchar *path, int fd, const Packet *first, GstCaps *sound) {
  Piece *self = g_new(Piece, 1);
  *self = (Piece){path, first->pts, first->pts, .fd = fd, .lead = first->track};
  GstElement *muxer, *sink;
  self->pipeline = build(writer, &muxer, &sink, &self->error);
  self->has_ended = !self->pipeline;
  if (!self->pipeline)
    return self;
  g_object_set(sink, "location", path, NULL);
  add_track(self, muxer, first->track, first->caps);
  if (sound)
    add_track(self, muxer, MEDIA_AUDIO, sound);
  if (!self->error &&
      gst_element_set_state(self->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    piece_poll(self, 0);
    fail(self, GST_RESOURCE_ERROR_OPEN_WRITE, "it could not be opened");
  }
  return self;
}

gboolean piece_close(Piece *self) {
  if (self->pipeline)
    gst_element_set_state(self->pipeline, GST_STATE_NULL);
  struct stat info;
  gboolean is_there = fstat(self->fd, &info) == 0 && info.st_nlink > 0;
  close(self->fd);
  if (is_there && info.st_size == 0)
    g_unlink(self->path);
  return is_there && info.st_size > 0;
}

void piece_free(Piece *self) {
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    gst_caps_replace(&self->caps[track], NULL);
  g_clear_object(&self->pipeline);
  g_clear_error(&self->error);
  g_free(self->path);
  g_free(self);
}

/* A parser adds to its caps as it learns more, which changes nothing in a file's header. */
static gboolean is_same_format(const GstCaps *first, const GstCaps *second) {
  static const gchar *const FIELDS[] = {"width", "height", "codec_data", "rate", "channels"};
  const GstStructure *a = gst_caps_get_structure(first, 0), *b = gst_caps_get_structure(second, 0);
  gboolean is_same = gst_structure_get_name_id(a) == gst_structure_get_name_id(b);
  for (guint i = 0; is_same && i < G_N_ELEMENTS(FIELDS); i++) {
    const GValue *one = gst_structure_get_value(a, FIELDS[i]);
    const GValue *other = gst_structure_get_value(b, FIELDS[i]);
    is_same = !one || !other || gst_value_compare(one, other) == GST_VALUE_EQUAL;
  }
  return is_same;
}

gboolean piece_takes(const Piece *self, const Packet *packet) {
  return self->sources[packet->track] && is_same_format(self->caps[packet->track], packet->caps);
}

static guint64 bytes_in(GstElement *source) {
  guint64 bytes = 0;
  g_object_get(source, "current-level-bytes", &bytes, NULL);
  return bytes;
}

void piece_write(Piece *self, const Packet *packet) {
  GstElement *source = self->sources[packet->track];
  GstClockTimeDiff shift = HEADROOM - self->start;
  g_autoptr(GstBuffer) buffer = gst_buffer_copy(packet->buffer); /* shares the bytes */
  GST_BUFFER_PTS(buffer) = MAX(packet->pts, self->start) + shift;
  if (GST_BUFFER_DTS_IS_VALID(buffer))
    GST_BUFFER_DTS(buffer) = MAX(packet->dts + shift, 0);
  GstFlowReturn ignored; /* the bus tells of a failure */
  g_signal_emit_by_name(source, "push-buffer", buffer, &ignored);
  /* Sound never waits: the muxer may be holding it for the next frame. */
  if (packet->track != self->lead)
    return;
  GstClockTime length = GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : 0;
  self->end = MAX(self->end, packet->pts + (gint64)length);
  GstElement *sound = self->sources[MEDIA_AUDIO];
  while (!self->has_ended && bytes_in(source) > MOST_BYTES_UNDER_WAY &&
         (!sound || bytes_in(sound) > 0))
    piece_poll(self, POLL_INTERVAL);
}

void piece_end_track(Piece *self, MediaKind track) {
  GstFlowReturn ignored;
  if (self->sources[track])
    g_signal_emit_by_name(g_steal_pointer(&self->sources[track]), "end-of-stream", &ignored);
}

/* mp4recordsink names the file itself. filesink leaves the cause to the end of its debug text. */
static void take_error(Piece *self, GstMessage *message) {
  g_autoptr(GError) error = NULL;
  g_autofree gchar *debug = NULL;
  gst_message_parse_error(message, &error, &debug);
  const gchar *detail = debug && strchr(debug, '\n') ? g_strrstr(debug, ": ") : NULL;
  const gchar *cause = detail && error->domain == GST_RESOURCE_ERROR ? detail + 2 : error->message;
  if (strstr(cause, g_strerror(EFBIG)))
    fail(self, GST_RESOURCE_ERROR_WRITE, g_strerror(EFBIG));
  else if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT))
    fail(self, GST_RESOURCE_ERROR_NO_SPACE_LEFT, "the disk is full");
  else if (g_str_has_prefix(error->message, "Cannot "))
    self->error = g_steal_pointer(&error);
  else
    fail(self, GST_RESOURCE_ERROR_WRITE, cause);
}

void piece_poll(Piece *self, GstClockTime patience) {
  if (self->has_ended)
    return;
  g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
      GST_ELEMENT_BUS(self->pipeline), patience, GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
  if (message && GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
    take_error(self, message);
  self->has_ended = message != NULL;
}

gboolean piece_is_on_disk(Piece *self) {
  struct stat info;
  if (fstat(self->fd, &info) != 0)
    return FALSE;
  if (info.st_nlink == 0)
    fail(self, GST_RESOURCE_ERROR_NOT_FOUND, "it or its folder was removed");
  return info.st_nlink > 0 && info.st_size > 0;
}
