/* hlswindowsink writes a live HLS playlist and a bounded window of segments beside it.
 *
 *   gst-launch-1.0 -e videotestsrc is-live=true ! x264enc tune=zerolatency key-int-max=60 \
 *     ! h264parse ! queue ! hlswindowsink location=live/index.m3u8
 *
 * It paces by the clock, has splitmuxsink cut the stream, and leaves the files to hls_folder.c.
 * Before GStreamer 1.18, splitmuxsink asks too late for the keyframe that is to start a segment, so
 * those are asked for here. */
#include "hls_sink.h"

#include "common/lock.h"
#include "common/log.h"
#include "common/properties.h"
#include "common/release.h"
#include "hls_folder.h"
#include "segment_sink.h"

#include <errno.h>
#include <gst/video/video.h>

struct _GstHlsWindowSink {
  GstBin parent;
  gchar *location; /* the object lock guards the settings */
  guint seconds, listed;
  gboolean ends;
  GstElement *writer;
  GstClockTime asked; /* the video's thread: the running time of the last keyframe asked for */

  GMutex lock; /* for the rest */
  HlsFolder *folder;
  GstClockTime opened; /* the running time at which the present segment starts */
};

/* More than an encoder runs ahead of this sink. */
#define NOTICE (3 * GST_SECOND)

G_DEFINE_TYPE(GstHlsWindowSink, hls_sink, GST_TYPE_BIN)

enum { PROP_LOCATION = 1, PROP_TARGET_DURATION, PROP_PLAYLIST_LENGTH, PROP_ENDS };

static GstStaticPadTemplate VIDEO = GST_STATIC_PAD_TEMPLATE("video", GST_PAD_SINK, GST_PAD_REQUEST,
                                                            GST_STATIC_CAPS("video/x-h264"));
static GstStaticPadTemplate AUDIO =
    GST_STATIC_PAD_TEMPLATE("audio", GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS("audio/mpeg"));

static gboolean prepare(GstHlsWindowSink *self) {
  GST_OBJECT_LOCK(self);
  g_autofree gchar *playlist = g_strdup(self->location);
  guint seconds = self->seconds, listed = self->listed;
  GST_OBJECT_UNLOCK(self);
  if (!self->writer) {
    GST_ELEMENT_ERROR(
        self, CORE, MISSING_PLUGIN,
        ("HLS needs splitmuxsink and mpegtsmux. Install GStreamer's good and bad plugins (Debian "
         "and Ubuntu: apt install gstreamer1.0-plugins-good gstreamer1.0-plugins-bad)."),
        (NULL));
    return FALSE;
  }
  if (!playlist || !*playlist) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS,
                      ("Set location to the playlist's path, such as live/index.m3u8."), (NULL));
    return FALSE;
  }
  HlsFolder *folder = hls_folder_open(GST_ELEMENT(self), playlist, seconds, listed);
  if (!folder) {
    const char *cause = g_strerror(errno);
    GST_ELEMENT_ERROR(
        self, RESOURCE, OPEN_WRITE,
        ("Cannot write the playlist \"%s\": %s. Choose a file in a folder you can write to.",
         playlist, cause),
        (NULL));
    return FALSE;
  }
  self->asked = GST_CLOCK_TIME_NONE;
  g_object_set(self->writer, "max-size-time", (guint64)seconds * GST_SECOND, NULL);
  LOCKED(self);
  g_clear_pointer(&self->folder, hls_folder_free);
  self->folder = folder;
  return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstHlsWindowSink *self = GST_HLS_SINK(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !prepare(self))
    return GST_STATE_CHANGE_FAILURE;
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(hls_sink_parent_class)->change_state(element, transition);
  if (GST_STATE_TRANSITION_NEXT(transition) <= GST_STATE_READY) {
    LOCKED(self);
    g_clear_pointer(&self->folder, hls_folder_free);
  }
  return result;
}

static void write_bytes(gpointer data, const guint8 *bytes, gsize size) {
  GstHlsWindowSink *self = data;
  LOCKED(self);
  if (self->folder)
    hls_folder_write(self->folder, bytes, size);
}

static void follow(GstHlsWindowSink *self, GstMessage *message) {
  GST_OBJECT_LOCK(self);
  gboolean ends = self->ends;
  GST_OBJECT_UNLOCK(self);
  LOCKED(self);
  if (!self->folder)
    return;
  GstClockTime time = 0;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT)
    gst_structure_get_clock_time(gst_message_get_structure(message), "running-time", &time);
  if (gst_message_has_name(message, "splitmuxsink-fragment-opened")) {
    self->opened = time;
  } else if (gst_message_has_name(message, "splitmuxsink-fragment-closed")) {
    hls_folder_finish_segment(self->folder, MAX(GST_CLOCK_DIFF(self->opened, time), 0));
    log_info(self, "Wrote a segment that ends at %" GST_TIME_FORMAT, GST_TIME_ARGS(time));
  } else if (ends && GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS) {
    hls_folder_end(self->folder);
  }
}

static void handle_message(GstBin *bin, GstMessage *message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT ||
      GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
    follow(GST_HLS_SINK(bin), message);
  GST_BIN_CLASS(hls_sink_parent_class)->handle_message(bin, message);
}

static GstPadProbeReturn ask_for_keyframes(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  GstHlsWindowSink *self = data;
  g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment = NULL;
  if (event)
    gst_event_parse_segment(event, &segment);
  if (!segment || segment->format != GST_FORMAT_TIME)
    return GST_PAD_PROBE_OK;
  GstClockTime now = gst_segment_to_running_time(segment, GST_FORMAT_TIME,
                                                 GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info)));
  if (!GST_CLOCK_TIME_IS_VALID(now))
    return GST_PAD_PROBE_OK;
  if (!GST_CLOCK_TIME_IS_VALID(self->asked) || self->asked < now)
    self->asked = now;
  GST_OBJECT_LOCK(self);
  GstClockTime length = self->seconds * GST_SECOND;
  GST_OBJECT_UNLOCK(self);
  while (self->asked < now + NOTICE) {
    self->asked += length;
    gst_pad_push_event(pad, gst_video_event_new_upstream_force_key_unit(self->asked, TRUE, 0));
  }
  return GST_PAD_PROBE_OK;
}

static GstPad *request_new_pad(GstElement *element, GstPadTemplate *template,
                               G_GNUC_UNUSED const gchar *name, G_GNUC_UNUSED const GstCaps *caps) {
  GstHlsWindowSink *self = GST_HLS_SINK(element);
  const char *track = GST_PAD_TEMPLATE_NAME_TEMPLATE(template);
  g_autoptr(GstPad) taken = gst_element_get_static_pad(element, track);
  if (taken)
    return NULL;
  GstElement *pacer = gst_element_factory_make("identity", track);
  g_object_set(pacer, "sync", TRUE, NULL);
  gst_bin_add(GST_BIN(self), pacer);
  if (self->writer) /* without it, prepare() says what to install */
    gst_element_link_pads(pacer, "src", self->writer,
                          g_str_equal(track, "audio") ? "audio_0" : track);
  gst_element_sync_state_with_parent(pacer);
  g_autoptr(GstPad) target = gst_element_get_static_pad(pacer, "sink");
  if (release_is_before(18) && g_str_equal(track, "video"))
    gst_pad_add_probe(target, GST_PAD_PROBE_TYPE_BUFFER, ask_for_keyframes, self, NULL);
  GstPad *pad = gst_ghost_pad_new_from_template(track, target, template);
  gst_element_add_pad(element, pad);
  return pad;
}

static void release_pad(GstElement *element, GstPad *pad) {
  g_autoptr(GstElement) pacer = gst_bin_get_by_name(GST_BIN(element), GST_OBJECT_NAME(pad));
  if (pacer) { /* a bin that is being disposed of has already dropped its children */
    g_autoptr(GstPad) source = gst_element_get_static_pad(pacer, "src");
    g_autoptr(GstPad) requested = gst_pad_get_peer(source);
    gst_element_set_state(pacer, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(element), pacer);
    if (requested)
      gst_element_release_request_pad(GST_HLS_SINK(element)->writer, requested);
  }
  gst_element_remove_pad(element, pad);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstHlsWindowSink *self = GST_HLS_SINK(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION)
    property_set_string(&self->location, value);
  else if (id == PROP_ENDS)
    self->ends = g_value_get_boolean(value);
  else
    *(id == PROP_TARGET_DURATION ? &self->seconds : &self->listed) = g_value_get_uint(value);
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstHlsWindowSink *self = GST_HLS_SINK(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION)
    g_value_set_string(value, self->location);
  else if (id == PROP_ENDS)
    g_value_set_boolean(value, self->ends);
  else
    g_value_set_uint(value, id == PROP_TARGET_DURATION ? self->seconds : self->listed);
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstHlsWindowSink *self = GST_HLS_SINK(object);
  g_free(self->location);
  g_clear_pointer(&self->folder, hls_folder_free);
  g_mutex_clear(&self->lock);
  G_OBJECT_CLASS(hls_sink_parent_class)->finalize(object);
}

static void hls_sink_class_init(GstHlsWindowSinkClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS(klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  element_class->change_state = change_state;
  element_class->request_new_pad = request_new_pad;
  element_class->release_pad = release_pad;
  GST_BIN_CLASS(klass)->handle_message = handle_message;
  g_object_class_install_property(object_class, PROP_LOCATION,
                                  g_param_spec_string("location", "Location",
                                                      "Path of the playlist", NULL,
                                                      PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(object_class, PROP_TARGET_DURATION,
                                  g_param_spec_uint("target-duration", "Target duration",
                                                    "Seconds in a segment", 1, 3600, 2,
                                                    PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT));
  g_object_class_install_property(object_class, PROP_PLAYLIST_LENGTH,
                                  g_param_spec_uint("playlist-length", "Playlist length",
                                                    "Segments in the playlist, and at least 3", 1,
                                                    1000000, 6,
                                                    PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT));
  g_object_class_install_property(
      object_class, PROP_ENDS,
      g_param_spec_boolean("ends", "Ends", "Mark the playlist as ended when the stream ends", TRUE,
                           PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT));
  gst_element_class_add_static_pad_template(element_class, &VIDEO);
  gst_element_class_add_static_pad_template(element_class, &AUDIO);
  gst_element_class_set_static_metadata(element_class, "Live HLS sink", "Sink/Muxer",
                                        "Writes a live HLS playlist and its newest segments",
                                        "gstpipe");
}

static void hls_sink_init(GstHlsWindowSink *self) {
  g_mutex_init(&self->lock);
  g_autoptr(GstElement) muxer = gst_element_factory_make("mpegtsmux", NULL);
  if (!muxer)
    return;
  gst_object_ref_sink(muxer);
  self->writer = gst_element_factory_make("splitmuxsink", "writer");
  if (!self->writer)
    return;
  g_object_set(self->writer, "muxer", muxer, "sink", segment_sink_new(write_bytes, self),
               "send-keyframe-requests", TRUE, "reset-muxer", FALSE, NULL);
  gst_bin_add(GST_BIN(self), self->writer);
}
