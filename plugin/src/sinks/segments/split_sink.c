/* splitrecordsink records coded video, sound or both into files that are named by their start time,
 * and removes the old ones. Once it has started, trouble with the disk is a warning, and a live
 * source is never held up.
 *
 * splitmuxsink will not do: it holds each group of pictures in memory until the next begins, which
 * a crash would lose, and an error in one file ends the pipeline.
 *
 *   gst-launch-1.0 -e videotestsrc is-live=true ! x264enc tune=zerolatency ! h264parse ! queue \
 *     ! splitrecordsink location=rec/cam.mkv writer="matroskamux ! filesink" keep-count=6
 *
 * It posts the element messages "segment-opened" (path), "segment-closed" (path, duration),
 * "segment-removed" (path) and "segment-failed" (reason). */
#include "split_sink.h"

#include "common/element.h"
#include "common/lead_in.h"
#include "common/properties.h"
#include "common/queries.h"
#include "piece.h"
#include "recorder.h"
#include "sinks/track_sink.h"
#include "timetable.h"

#include <gst/base/gstbasesink.h>

/* What the thread of one track knows. */
typedef struct {
  gboolean has_asked, is_live, is_behind;
  GstClockTime lead_in;  /* by which a copied track was put off */
  GstClockTimeDiff last; /* the decoding time of the last packet, once it has asked */
} Intake;

struct _GstSplitRecordSink {
  GstBin parent;
  /* Object lock. */
  gchar *location, *writer;
  ArchiveRules rules;
  GstCaps *taken[MEDIA_KINDS];

  /* Set while no data flows. */
  Merger *merger;
  Recorder *recorder;
  MediaKind lead;

  Intake intakes[MEDIA_KINDS];
  Timetable timetable; /* the leading track's thread */
};

G_DEFINE_TYPE(GstSplitRecordSink, split_sink, GST_TYPE_BIN)

enum { PROP_LOCATION = 1, PROP_WRITER, PROP_DURATION, PROP_KEEP_COUNT, PROP_KEEP_TIME };

static GstStaticPadTemplate TEMPLATES[MEDIA_KINDS] = {
    GST_STATIC_PAD_TEMPLATE("video", GST_PAD_SINK, GST_PAD_REQUEST,
                            GST_STATIC_CAPS("video/x-h264; video/x-h265; video/x-vp8; video/x-vp9; "
                                            "video/x-av1; video/mpeg; video/x-prores; image/jpeg")),
    GST_STATIC_PAD_TEMPLATE("audio", GST_PAD_SINK, GST_PAD_REQUEST,
                            GST_STATIC_CAPS("audio/mpeg; audio/x-opus; audio/x-vorbis; "
                                            "audio/x-flac; audio/x-ac3; audio/x-raw")),
};

/* `pad` is that of a track's fakesink, here and below. */
static MediaKind track_of(GstPad *pad) {
  return media_kind_named(GST_OBJECT_NAME(GST_PAD_PARENT(pad)));
}

static gboolean comes_live(GstPad *pad) {
  g_autoptr(GstQuery) query = gst_query_new_latency();
  gboolean is_live = TRUE; /* only a live pipeline takes time to know */
  if (gst_pad_peer_query(pad, query))
    gst_query_parse_latency(query, &is_live, NULL, NULL);
  return is_live;
}

/* Makes up the times that a camera's packet lacks. FALSE if there is nothing to go by. */
static gboolean time_packet(Intake *intake, GstPad *pad, Packet *packet) {
  gboolean is_timed = packet_read_times(packet, &GST_BASE_SINK(GST_PAD_PARENT(pad))->segment);
  if (!intake->has_asked && is_timed)
    *intake = (Intake){TRUE, comes_live(pad), .lead_in = lead_in_ask(pad, packet->track),
                       .last = packet->dts};
  packet->pts -= intake->lead_in;
  packet->dts -= intake->lead_in;
  if (!is_timed)
    packet->pts = packet->dts = intake->last + GST_MSECOND;
  /* An MP4 hides a last frame that has no length. */
  if (!GST_BUFFER_DURATION_IS_VALID(packet->buffer) && packet->dts > intake->last)
    GST_BUFFER_DURATION(packet->buffer) = packet->dts - intake->last;
  intake->last = packet->dts;
  return intake->has_asked;
}

static void take_buffer(GstSplitRecordSink *self, GstPad *pad, GstBuffer *given) {
  MediaKind track = track_of(pad);
  Intake *intake = &self->intakes[track];
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  g_autoptr(GstBuffer) buffer = gst_buffer_copy(given); /* shares the bytes */
  Cue cue = {.packet = {track, caps, buffer}};
  /* Each file gets the headers of sound from the caps. */
  gboolean is_header =
      track == MEDIA_AUDIO && GST_BUFFER_FLAG_IS_SET(given, GST_BUFFER_FLAG_HEADER);
  if (!caps || is_header || !time_packet(intake, pad, &cue.packet))
    return;
  cue.is_live = intake->is_live;
  gboolean leads = track == self->lead;
  cue.packet.entry = leads && !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  if (cue.packet.entry)
    timetable_place(&self->timetable, pad, &cue);
  else if (leads && intake->is_behind)
    return;
  cue.cuts |= leads && intake->is_behind;
  gboolean was_behind = intake->is_behind;
  intake->is_behind = !merger_add(self->merger, cue);
  if (intake->is_behind && !was_behind)
    GST_ELEMENT_WARNING(self, RESOURCE, WRITE,
                        ("The disk does not keep up with the recording, so some of it is lost. "
                         "Lower the bit rate, or record to a faster disk."),
                        (NULL));
}

/* The end is passed on only when the last file is whole. What could have waited must all be there.
 */
static void take_end(GstSplitRecordSink *self, GstPad *pad) {
  if (!merger_end(self->merger, track_of(pad)))
    return;
  gboolean has_files;
  const GError *trouble = recorder_finish(self->recorder, &has_files);
  if (trouble && (!has_files || !self->intakes[self->lead].is_live))
    element_post_error(self, trouble);
}

static GstPadProbeReturn on_data(GstPad *pad, GstPadProbeInfo *info, gpointer self) {
  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    take_buffer(self, pad, info->data);
  else if (info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST)
    for (guint i = 0; i < gst_buffer_list_length(info->data); i++)
      take_buffer(self, pad, gst_buffer_list_get(info->data, i));
  else if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS)
    take_end(self, pad);
  return GST_PAD_PROBE_OK;
}

/* The request pad answers for the muxer, so that a parser gives the form that it takes. */
static gboolean on_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS)
    return gst_pad_query_default(pad, parent, query);
  g_autoptr(GstCaps) allowed = gst_pad_get_pad_template_caps(pad);
  GST_OBJECT_LOCK(parent);
  GstCaps *filter, *taken = GST_SPLIT_SINK(parent)->taken[media_kind_named(GST_PAD_NAME(pad))];
  g_autoptr(GstCaps) both = query_filter_caps(allowed, taken);
  GST_OBJECT_UNLOCK(parent);
  gst_query_parse_caps(query, &filter);
  g_autoptr(GstCaps) result = query_filter_caps(both, filter);
  gst_query_set_caps_result(query, result);
  return TRUE;
}

static GstPad *request_new_pad(GstElement *element, GstPadTemplate *template,
                               G_GNUC_UNUSED const gchar *name, G_GNUC_UNUSED const GstCaps *caps) {
  if (GST_SPLIT_SINK(element)->merger)
    return NULL;
  GstPad *target = track_sink_add(GST_BIN(element), template, FALSE);
  if (!target)
    return NULL;
  gst_pad_add_probe(target, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_data, element, NULL);
  GstPad *pad = gst_ghost_pad_new_from_template(template->name_template, target, template);
  gst_pad_set_query_function(pad, on_query);
  gst_element_add_pad(element, pad);
  return pad;
}

static gboolean start(GstSplitRecordSink *self) {
  GST_OBJECT_LOCK(self);
  g_autofree gchar *location = g_strdup(self->location), *writer = g_strdup(self->writer);
  ArchiveRules rules = self->rules;
  GST_OBJECT_UNLOCK(self);
  if (!location || !*location || !writer) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS,
                      ("Set location to a path such as rec/cam.mkv, and writer to elements such as "
                       "\"matroskamux ! filesink\"."),
                      (NULL));
    return FALSE;
  }
  g_autoptr(GError) error = NULL;
  Archive *archive =
      piece_read_writer(writer, NULL, &error) ? archive_open(location, rules, &error) : NULL;
  if (!archive) {
    element_post_error(self, error);
    return FALSE;
  }
  gboolean expected[MEDIA_KINDS];
  for (MediaKind track = 0; track < MEDIA_KINDS; track++) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(GST_ELEMENT(self), media_kind_name(track));
    expected[track] = pad != NULL;
    self->intakes[track] = (Intake){0};
  }
  self->lead = expected[MEDIA_VIDEO] ? MEDIA_VIDEO : MEDIA_AUDIO;
  self->timetable = (Timetable){.length = rules.length};
  self->merger = merger_new(expected);
  self->recorder = recorder_start(GST_ELEMENT(self), self->merger, archive, writer);
  return TRUE;
}

/* A stop with no end of stream finishes the file too. */
static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstSplitRecordSink *self = GST_SPLIT_SINK(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !self->merger && !start(self))
    return GST_STATE_CHANGE_FAILURE;
  gboolean stops = self->merger && GST_STATE_TRANSITION_NEXT(transition) <= GST_STATE_READY;
  for (MediaKind track = 0; stops && track < MEDIA_KINDS; track++)
    merger_end(self->merger, track);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(split_sink_parent_class)->change_state(element, transition);
  if (stops) {
    g_clear_pointer(&self->recorder, recorder_free);
    g_clear_pointer(&self->merger, merger_free);
  }
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstSplitRecordSink *self = GST_SPLIT_SINK(object);
  GstCaps *taken[MEDIA_KINDS] = {NULL};
  /* What is wrong with it is told at the start. */
  if (id == PROP_WRITER && g_value_get_string(value))
    piece_read_writer(g_value_get_string(value), taken, NULL);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION || id == PROP_WRITER)
    property_set_string(id == PROP_WRITER ? &self->writer : &self->location, value);
  else if (id == PROP_KEEP_COUNT)
    self->rules.count = g_value_get_uint(value);
  else
    *(id == PROP_DURATION ? &self->rules.length : &self->rules.age) = g_value_get_uint64(value);
  for (MediaKind track = 0; id == PROP_WRITER && track < MEDIA_KINDS; track++) {
    gst_caps_replace(&self->taken[track], NULL);
    self->taken[track] = taken[track];
  }
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstSplitRecordSink *self = GST_SPLIT_SINK(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION || id == PROP_WRITER)
    g_value_set_string(value, id == PROP_WRITER ? self->writer : self->location);
  else if (id == PROP_KEEP_COUNT)
    g_value_set_uint(value, self->rules.count);
  else
    g_value_set_uint64(value, id == PROP_DURATION ? self->rules.length : self->rules.age);
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstSplitRecordSink *self = GST_SPLIT_SINK(object);
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    gst_caps_replace(&self->taken[track], NULL);
  g_free(self->location);
  g_free(self->writer);
  G_OBJECT_CLASS(split_sink_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *class) {
  const GParamFlags flags = PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT;
  class->set_property = set_property;
  class->get_property = get_property;
  g_object_class_install_property(
      class, PROP_LOCATION,
      g_param_spec_string("location", "Location",
                          "A path, which gets each file's start time before its extension", NULL,
                          flags));
  g_object_class_install_property(
      class, PROP_WRITER,
      g_param_spec_string("writer", "Writer",
                          "The elements that write each file, from the muxer to the sink", NULL,
                          flags));
  g_object_class_install_property(class, PROP_DURATION,
                                  g_param_spec_uint64("duration", "Duration",
                                                      "Nanoseconds in a file", GST_SECOND,
                                                      G_MAXINT64 / 4, 600 * GST_SECOND, flags));
  g_object_class_install_property(class, PROP_KEEP_COUNT,
                                  g_param_spec_uint("keep-count", "Keep count",
                                                    "How many finished files are kept. 0 is all", 0,
                                                    G_MAXUINT, 0, flags));
  g_object_class_install_property(
      class, PROP_KEEP_TIME,
      g_param_spec_uint64("keep-time", "Keep time",
                          "Nanoseconds for which a finished file is kept. 0 is for ever", 0,
                          G_MAXINT64, 0, flags));
}

static void split_sink_class_init(GstSplitRecordSinkClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = finalize;
  install_properties(G_OBJECT_CLASS(class));
  element->request_new_pad = request_new_pad;
  element->release_pad = track_sink_release;
  element->change_state = change_state;
  for (MediaKind track = 0; track < MEDIA_KINDS; track++)
    gst_element_class_add_static_pad_template(element, &TEMPLATES[track]);
  gst_element_class_set_static_metadata(element, "Split recorder", "Sink/File",
                                        "Records into files named by their start time", "gstpipe");
}

static void split_sink_init(GstSplitRecordSink *self) {
  GST_OBJECT_FLAG_SET(self, GST_ELEMENT_FLAG_SINK);
}
