/* hlswindowsink writes a live HLS playlist and a bounded window of segments beside it.
 *
 *   gst-launch-1.0 -e videotestsrc is-live=true ! x264enc tune=zerolatency key-int-max=60 \
 *     ! h264parse ! queue ! hlswindowsink location=live/index.m3u8
 *
 * It is hlssink2 with the housekeeping added: it makes the folder, takes the path literally, clears
 * what an earlier run left, paces by the clock, and never reuses a segment's name, which a cache
 * may still hold.
 *
 * Before GStreamer 1.18, hlssink2 deletes a segment as soon as it leaves the list. There it writes
 * a longer list to a hidden draft, whose end is copied to the playlist. It also asks too late for
 * the keyframe that is to start a segment, so those are asked for here. */
#include "hls_sink.h"

#include "common/log.h"
#include "common/properties.h"
#include "common/release.h"
#include "playlist.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <gst/video/video.h>
#include <string.h>
#include <unistd.h>

struct _GstHlsWindowSink {
  GstBin parent;
  gchar *location; /* the object lock guards the settings */
  guint seconds, listed;
  GstElement *writer;
  gchar *playlist, *draft; /* set while stopped; there may be no draft */
  GstClockTime asked;      /* the video's thread: the running time of the last keyframe asked for */
};

/* More than an encoder runs ahead of this sink. */
#define NOTICE (3 * GST_SECOND)

G_DEFINE_TYPE(GstHlsWindowSink, hls_sink, GST_TYPE_BIN)

enum { PROP_LOCATION = 1, PROP_TARGET_DURATION, PROP_PLAYLIST_LENGTH };

static GstStaticPadTemplate VIDEO = GST_STATIC_PAD_TEMPLATE("video", GST_PAD_SINK, GST_PAD_REQUEST,
                                                            GST_STATIC_CAPS("video/x-h264"));
static GstStaticPadTemplate AUDIO =
    GST_STATIC_PAD_TEMPLATE("audio", GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS("audio/mpeg"));

/* What the playlist's segments are named after. hlssink2 lists names unescaped, so they must be
 * plain; a hash keeps apart two playlists that differ only in what was replaced. */
static gchar *segment_stem(const char *playlist) {
  g_autofree gchar *name = g_path_get_basename(playlist);
  g_autofree gchar *stem =
      g_strndup(name, strlen(name) - (g_str_has_suffix(name, ".m3u8") ? strlen(".m3u8") : 0));
  g_autofree gchar *plain =
      g_strcanon(g_strndup(stem, 100), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_", '_');
  return g_str_equal(plain, stem) && g_str_has_suffix(name, ".m3u8")
             ? g_strdup(plain)
             : g_strdup_printf("%s_%08x", plain, g_str_hash(name));
}

/* Returns how many it removed. */
static guint remove_segments(const char *folder, const char *stem) {
  g_autofree gchar *pattern = g_strdup_printf("^%s-[0-9a-f]{12}-[0-9]{5,}\\.ts$", stem);
  g_autoptr(GRegex) ours = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
  g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
  guint removed = 0;
  for (const char *name; entries && (name = g_dir_read_name(entries));) {
    g_autofree gchar *path = g_build_filename(folder, name, NULL);
    if (g_regex_match(ours, name, 0, NULL))
      removed += g_unlink(path) == 0;
  }
  return removed;
}

static gboolean prepare(GstHlsWindowSink *self) {
  GST_OBJECT_LOCK(self);
  g_autofree gchar *playlist = g_strdup(self->location);
  guint seconds = self->seconds, listed = self->listed;
  GST_OBJECT_UNLOCK(self);
  if (!self->writer) {
    GST_ELEMENT_ERROR(self, CORE, MISSING_PLUGIN,
                      ("HLS needs the element hlssink2. Install GStreamer's bad plugins (Debian "
                       "and Ubuntu: apt install gstreamer1.0-plugins-bad)."),
                      (NULL));
    return FALSE;
  }
  if (!playlist || !*playlist) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS,
                      ("Set location to the playlist's path, such as live/index.m3u8."), (NULL));
    return FALSE;
  }
  g_autofree gchar *folder = g_path_get_dirname(playlist), *stem = segment_stem(playlist);
  if (g_mkdir_with_parents(folder, 0777) != 0 || g_access(folder, W_OK) != 0 ||
      (g_unlink(playlist) != 0 && errno != ENOENT)) {
    const char *cause = g_strerror(errno);
    GST_ELEMENT_ERROR(
        self, RESOURCE, OPEN_WRITE,
        ("Cannot write the playlist \"%s\": %s. Choose a file in a folder you can write to.",
         playlist, cause),
        (NULL));
    return FALSE;
  }
  guint removed = remove_segments(folder, stem);
  if (removed > 0)
    log_info(self, "Removed the segments of an earlier run: %u", removed);
  log_info(self, "Writing \"%s\", which lists %u segments of %u s", playlist, listed, seconds);

  g_auto(GStrv) pieces = g_strsplit(folder, "%", -1);
  g_autofree gchar *literal = g_strjoinv("%%", pieces);
  g_autofree gchar *segments = g_strdup_printf("%s/%s-%012" G_GINT64_MODIFIER "x-%%05d.ts", literal,
                                               stem, g_get_real_time() / 1000);
  /* A segment must stay for a playlist's length after it leaves the list (RFC 8216, 6.2.2). */
  guint kept = 2 * listed + 1;
  if (release_is_before(18)) {
    g_free(self->playlist);
    g_free(self->draft);
    self->playlist = g_strdup(playlist);
    self->draft = g_strdup_printf("%s/.%s.draft", folder, stem);
    g_unlink(self->draft);
    self->asked = GST_CLOCK_TIME_NONE;
  }
  g_object_set(self->writer, "playlist-location", self->draft ? self->draft : playlist, "location",
               segments, "target-duration", seconds, "playlist-length", self->draft ? kept : listed,
               "max-files", kept, NULL);
  return TRUE;
}

/* Makes the playlist of a draft that has just been written, and removes that. */
static void publish_draft(GstHlsWindowSink *self) {
  g_autofree gchar *draft = NULL;
  if (!self->draft || !g_file_get_contents(self->draft, &draft, NULL, NULL))
    return;
  g_unlink(self->draft);
  GST_OBJECT_LOCK(self);
  g_autofree gchar *text = playlist_keep_last(draft, self->listed);
  GST_OBJECT_UNLOCK(self);
  g_autoptr(GError) error = NULL;
  if (!g_file_set_contents(self->playlist, text, -1, &error))
    GST_ELEMENT_ERROR(self, RESOURCE, OPEN_WRITE,
                      ("Cannot write the playlist \"%s\": %s.", self->playlist, error->message),
                      (NULL));
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !prepare(GST_HLS_SINK(element)))
    return GST_STATE_CHANGE_FAILURE;
  return GST_ELEMENT_CLASS(hls_sink_parent_class)->change_state(element, transition);
}

static void handle_message(GstBin *bin, GstMessage *message) {
  GstClockTime end;
  gboolean closed = gst_message_has_name(message, "splitmuxsink-fragment-closed");
  if (closed || GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
    publish_draft(GST_HLS_SINK(bin));
  if (closed &&
      gst_structure_get_clock_time(gst_message_get_structure(message), "running-time", &end))
    log_info(bin, "Wrote a segment that ends at %" GST_TIME_FORMAT, GST_TIME_ARGS(end));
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
    gst_element_link_pads(pacer, "src", self->writer, track);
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
  else
    *(id == PROP_TARGET_DURATION ? &self->seconds : &self->listed) = g_value_get_uint(value);
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstHlsWindowSink *self = GST_HLS_SINK(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION)
    g_value_set_string(value, self->location);
  else
    g_value_set_uint(value, id == PROP_TARGET_DURATION ? self->seconds : self->listed);
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstHlsWindowSink *self = GST_HLS_SINK(object);
  g_free(self->location);
  g_free(self->playlist);
  g_free(self->draft);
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
                                                    "Segments in the playlist", 1, 1000000, 6,
                                                    PROPERTY_WHILE_STOPPED | G_PARAM_CONSTRUCT));
  gst_element_class_add_static_pad_template(element_class, &VIDEO);
  gst_element_class_add_static_pad_template(element_class, &AUDIO);
  gst_element_class_set_static_metadata(element_class, "Live HLS sink", "Sink/Muxer",
                                        "Writes a live HLS playlist and its newest segments",
                                        "gstpipe");
}

static void hls_sink_init(GstHlsWindowSink *self) {
  self->writer = gst_element_factory_make("hlssink2", "writer");
  if (self->writer)
    gst_bin_add(GST_BIN(self), self->writer);
}
