/* soundtrack: ends a video with its audio, or the audio with its video. See lockstep.h for how.
 *
 *   gst-launch-1.0 soundtrack name=s end=audio matroskamux name=mux ! filesink location=a.mkv \
 *     videotestsrc ! s.video_sink s.video_src ! vp8enc ! mux.video_0 \
 *     filesrc location=a.flac ! flacparse ! s.audio_sink s.audio_src ! mux.audio_0
 */
#include "soundtrack.h"

#include "common/log.h"
#include "common/properties.h"
#include "common/queries.h"
#include "lockstep.h"

typedef enum { END_AUDIO, END_VIDEO } End;

enum { PROP_END = 1 };

struct _GstSoundtrack {
  GstElement parent;
  gint end;
  Lockstep lockstep;
};

G_DEFINE_TYPE(GstSoundtrack, soundtrack, GST_TYPE_ELEMENT)

#define VIDEO                                                                                      \
  "video/x-raw(ANY); video/x-h264; video/x-h265; video/x-vp8; video/x-vp9; video/x-av1; "          \
  "video/x-prores; video/mpeg; image/jpeg"

static GstStaticPadTemplate templates[] = {
    GST_STATIC_PAD_TEMPLATE("video_sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(VIDEO)),
    GST_STATIC_PAD_TEMPLATE("video_src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(VIDEO)),
    GST_STATIC_PAD_TEMPLATE("audio_sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
    GST_STATIC_PAD_TEMPLATE("audio_src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY),
};

static Lockstep *lockstep_of(GstObject *parent) {
  return &GST_SOUNDTRACK(parent)->lockstep;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  return lockstep_buffer(lockstep_of(parent), GST_PAD_ELEMENT_PRIVATE(pad), buffer);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  Stream *stream = GST_PAD_ELEMENT_PRIVATE(pad);
  GstEventType type = GST_EVENT_TYPE(event);
  if (GST_EVENT_IS_SERIALIZED(event) && type != GST_EVENT_FLUSH_STOP) {
    if (track_handle_event(&stream->track, event))
      return lockstep_event(lockstep_of(parent), stream, event);
    GST_ELEMENT_ERROR(parent, STREAM, FORMAT,
                      ("The stream at %s does not run forwards in time. Put a parser or a decoder "
                       "before soundtrack.",
                       GST_PAD_NAME(pad)),
                      ("%" GST_PTR_FORMAT, (gpointer)event));
    gst_event_unref(event);
    return FALSE;
  }
  gboolean result = gst_pad_push_event(stream->pads.src, event);
  if (type == GST_EVENT_FLUSH_START)
    lockstep_interrupt(lockstep_of(parent), stream);
  else if (type == GST_EVENT_FLUSH_STOP)
    lockstep_start(lockstep_of(parent), stream);
  return result;
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_IS_SERIALIZED(query) &&
      !lockstep_drain(lockstep_of(parent), GST_PAD_ELEMENT_PRIVATE(pad)))
    return FALSE;
  /* A bounded pool from downstream could run dry while its buffers wait in the queue. */
  gboolean result = gst_pad_query_default(pad, parent, query);
  if (result && GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION)
    query_drop_pools(query);
  return result;
}

/* Endless video is as long as its audio, as far as anything upstream can tell. */
static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION)
    gst_query_parse_duration(query, &format, NULL);
  if (format == GST_FORMAT_TIME && lockstep_of(parent)->leader)
    return gst_pad_peer_query(lockstep_of(parent)->leader->pads.sink, query);
  return gst_pad_query_default(pad, parent, query);
}

static gboolean activate_src(GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active) {
  if (mode != GST_PAD_MODE_PUSH)
    return FALSE;
  if (active) {
    lockstep_start(lockstep_of(parent), GST_PAD_ELEMENT_PRIVATE(pad));
    return TRUE;
  }
  lockstep_interrupt(lockstep_of(parent), GST_PAD_ELEMENT_PRIVATE(pad));
  return gst_pad_stop_task(pad);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstSoundtrack *self = GST_SOUNDTRACK(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    gboolean audio_leads = g_atomic_int_get(&self->end) == END_AUDIO;
    self->lockstep.leader = audio_leads ? &self->lockstep.audio : &self->lockstep.video;
    log_info(self, "The %s sets the length", audio_leads ? "audio" : "video");
  }
  return GST_ELEMENT_CLASS(soundtrack_parent_class)->change_state(element, transition);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_atomic_int_set(&GST_SOUNDTRACK(object)->end, g_value_get_enum(value));
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_enum(value, g_atomic_int_get(&GST_SOUNDTRACK(object)->end));
}

static void finalize(GObject *object) {
  g_mutex_clear(&GST_SOUNDTRACK(object)->lockstep.lock);
  g_cond_clear(&GST_SOUNDTRACK(object)->lockstep.changed);
  G_OBJECT_CLASS(soundtrack_parent_class)->finalize(object);
}

static void soundtrack_class_init(GstSoundtrackClass *class) {
  static const GEnumValue ends[] = {
      {END_AUDIO, "The video ends when the audio ends", "audio"},
      {END_VIDEO, "The audio is cut where the video ends", "video"},
      {0, NULL, NULL},
  };
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_END,
      g_param_spec_enum("end", "End", "The stream whose end is the end of both",
                        g_enum_register_static("GstSoundtrackEnd", ends), END_AUDIO,
                        PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Soundtrack", "Generic",
                                        "Ends a video with its audio, or the audio with its video",
                                        "gstpipe");
  for (guint i = 0; i < G_N_ELEMENTS(templates); i++)
    gst_element_class_add_static_pad_template(element, &templates[i]);
  element->change_state = change_state;
}

static void add_stream(GstSoundtrack *self, Stream *stream, GstStaticPadTemplate *pair) {
  pad_pair_add(&stream->pads, self, pair);
  gst_pad_set_chain_function(stream->pads.sink, chain);
  gst_pad_set_event_function(stream->pads.sink, sink_event);
  gst_pad_set_query_function(stream->pads.sink, sink_query);
  gst_pad_set_query_function(stream->pads.src, src_query);
  gst_pad_set_activatemode_function(stream->pads.src, activate_src);
}

static void soundtrack_init(GstSoundtrack *self) {
  g_mutex_init(&self->lockstep.lock);
  g_cond_init(&self->lockstep.changed);
  self->lockstep.video.track.is_video = TRUE;
  gst_video_info_init(&self->lockstep.video.track.video);
  add_stream(self, &self->lockstep.video, &templates[0]);
  add_stream(self, &self->lockstep.audio, &templates[2]);
}
