#include "connection.h"

#include <string.h>

#include "common/element.h"
#include "common/frame_fitter.h"
#include "common/held_frames.h"
#include "common/lock.h"
#include "common/log.h"
#include "common/secrets.h"
#include "description.h"
#include "feed_pads.h"
#include "format.h"

#define END_OF_STREAM "end of stream"
#define HANDSHAKE_PATIENCE (5 * G_TIME_SPAN_SECOND)

/* Belongs to one streaming thread. */
typedef struct {
  gboolean started, live;
  GstClockTime stamp;      /* The last usable timestamp, */
  GstClockTimeDiff offset; /* and how far it was from the running time at which it came. */
  guint64 samples;         /* Of a radio so far. */
} Timing;

struct FeedConnection {
  gint references;
  gchar *description;
  Timing timings[MEDIA_KINDS];

  /* These belong to the video's thread. */
  FrameFitter *fitter;
  GstBuffer *picture, *fitted; /* The last frame as it came and as it went, if it may come again. */

  GMutex lock;
  GCond closing;
  FeedTarget target; /* Its pointers are good only until `closed`. */
  gboolean closed, gone, refused, is_file, has_given;
  gint64 last_frame;
  guint64 pictures;
  gchar *failure, *debug;
};

GstClockTimeDiff feed_target_now(const FeedTarget *target) {
  return element_running_time(target->element) + (target->radio ? RADIO_AHEAD : 0);
}

void feed_connection_unref(FeedConnection *self) {
  if (!g_atomic_int_dec_and_test(&self->references))
    return;
  g_clear_pointer(&self->fitter, frame_fitter_free);
  gst_buffer_replace(&self->picture, NULL);
  gst_buffer_replace(&self->fitted, NULL);
  g_free(self->description);
  g_free(self->failure);
  g_free(self->debug);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->closing);
  g_free(self);
}

/* Keeps the first failure: later ones follow from it. */
static void fail(FeedConnection *self, const gchar *prefix, const gchar *text, const gchar *debug) {
  LOCKED(self);
  if (self->failure)
    return;
  self->failure = g_strconcat(prefix, text, NULL);
  self->debug = debug ? secrets_hide(self->description, debug) : NULL;
  g_cond_broadcast(&self->closing);
}

/* All that souphttpsrc says of a refused connection is "Internal data stream error". */
static gchar *explain(FeedConnection *self, GstMessage *message, const GError *error,
                      const gchar *debug) {
  gboolean unreachable = g_error_matches(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED) &&
                         debug && strstr(debug, "reason error") && message->src &&
                         g_str_equal(G_OBJECT_TYPE_NAME(message->src), "GstSoupHTTPSrc");
  return unreachable ? g_strdup("Could not reach the HTTP server.")
                     : secrets_hide(self->description, error->message);
}

/* A file has a length, or comes in chunks, of which the last says that it is whole. A station
 * has headers of its own, or at least neither of those. */
static gboolean headers_tell_of_file(const GstStructure *message) {
  const GValue *response = gst_structure_get_value(message, "response-headers");
  const GstStructure *headers = response ? gst_value_get_structure(response) : NULL;
  gboolean bounded = FALSE;
  for (gint i = 0; headers && i < gst_structure_n_fields(headers); i++) {
    g_autofree gchar *name = g_ascii_strdown(gst_structure_nth_field_name(headers, i), -1);
    if (g_str_has_prefix(name, "icy-") || g_str_has_prefix(name, "ice-"))
      return FALSE;
    bounded |= g_str_equal(name, "content-length") || g_str_equal(name, "transfer-encoding");
  }
  return bounded;
}

static void on_error(FeedConnection *self, GstMessage *message) {
  g_autoptr(GError) error = NULL;
  g_autofree gchar *debug = NULL;
  gst_message_parse_error(message, &error, &debug);
  if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED))
    g_atomic_int_set(&self->refused, TRUE);
  g_autofree gchar *cause = explain(self, message, error, debug);
  fail(self, "error: ", cause, debug);
}

static GstBusSyncReply on_message(GstBus *bus, GstMessage *message, gpointer data) {
  (void)bus;
  FeedConnection *self = data;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
    fail(self, END_OF_STREAM, "", NULL);
  else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR && !feed_pads_can_spare(message->src))
    on_error(self, message);
  else if (gst_message_has_name(message, "http-headers"))
    g_atomic_int_set(&self->is_file, headers_tell_of_file(gst_message_get_structure(message)));
  gst_message_unref(message);
  return GST_BUS_DROP;
}

static gboolean is_live(GstPad *pad) {
  g_autoptr(GstQuery) query = gst_query_new_latency();
  gboolean live = FALSE;
  if (gst_pad_peer_query(pad, query))
    gst_query_parse_latency(query, &live, NULL, NULL);
  return live;
}

static GstClockTime running_time_of(GstPad *pad, GstBuffer *buffer) {
  g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  if (!event)
    return GST_CLOCK_TIME_NONE;
  const GstSegment *segment;
  gst_event_parse_segment(event, &segment);
  if (segment->format != GST_FORMAT_TIME)
    return GST_CLOCK_TIME_NONE;
  GstClockTime time = gst_segment_to_running_time(segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  /* Sums of anything greater could overflow. */
  return time < G_MAXINT64 / 4 ? time : GST_CLOCK_TIME_NONE;
}

/* A buffer with no timestamp of its own, as in Motion JPEG over HTTP, is timed by its arrival. */
static FeedArrival time_arrival(Timing *timing, GstClockTime stamp, GstClockTimeDiff now) {
  if (GST_CLOCK_TIME_IS_VALID(stamp) && stamp != timing->stamp) {
    timing->stamp = stamp;
    timing->offset = (GstClockTimeDiff)stamp - now;
  }
  return (FeedArrival){now + timing->offset, now, timing->live};
}

/* A still is scaled once, and its frames then share memory, as those of the slate do. */
static GstBuffer *fit(FeedConnection *self, GstPad *pad, GstBuffer *buffer) {
  if (self->fitted && frames_share_memory(buffer, self->picture))
    return gst_buffer_ref(self->fitted);
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  GstBuffer *frame = caps ? frame_fitter_fit(self->fitter, caps, buffer) : NULL;
  /* What belongs to a pool is never sent twice, and is wanted back. */
  gst_buffer_replace(&self->picture, buffer->pool ? NULL : buffer);
  gst_buffer_replace(&self->fitted, buffer->pool ? NULL : frame);
  return frame;
}

/* Called with the lock, which it lets go of while it scales. */
static void deliver_video(FeedConnection *self, FeedArrival arrival, GstPad *pad,
                          GstBuffer *buffer) {
  gint64 slot;
  self->pictures++;
  if (!feed_playout_admit_video(self->target.playout, arrival, &slot))
    return;
  g_mutex_unlock(&self->lock);
  g_autoptr(GstBuffer) frame = fit(self, pad, buffer);
  g_mutex_lock(&self->lock);
  if (!frame || self->closed)
    return;
  feed_playout_put_video(self->target.playout, slot, g_steal_pointer(&frame));
  self->last_frame = g_get_monotonic_time();
}

/* Needs the lock, and a connection that is not closed. */
static void log_stream(FeedConnection *self, MediaKind kind, GstPad *pad) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  const gchar *label = self->target.label;
  log_info(self->target.element, "%c%s's %s is %s: %" GST_PTR_FORMAT, g_ascii_toupper(*label),
           label + 1, media_kind_name(kind),
           self->timings[kind].live ? "live" : "not live, and is paced here", caps);
}

static void on_buffer(MediaKind kind, GstPad *pad, GstBuffer *buffer, gpointer data) {
  FeedConnection *self = data;
  Timing *timing = &self->timings[kind];
  gboolean first = !timing->started;
  if (first)
    *timing = (Timing){.started = TRUE, .live = is_live(pad), .stamp = GST_CLOCK_TIME_NONE};
  GstClockTime stamp = running_time_of(pad, buffer);

  LOCKED(self);
  self->has_given = TRUE;
  if (self->closed) {
    g_cond_broadcast(&self->closing);
    return;
  }
  if (first)
    log_stream(self, kind, pad);
  if (self->target.radio) {
    /* It has no picture to keep up with, and its stamps may start again with each song. */
    stamp = gst_util_uint64_scale(timing->samples, GST_SECOND, SWITCH_AUDIO_RATE);
    timing->samples += gst_buffer_get_size(buffer) / SWITCH_AUDIO_FRAME_BYTES;
    self->last_frame = g_get_monotonic_time();
  }
  FeedArrival arrival = time_arrival(timing, stamp, feed_target_now(&self->target));
  gint64 resume = g_get_monotonic_time();
  if (kind == MEDIA_VIDEO)
    deliver_video(self, arrival, pad, buffer);
  else
    feed_playout_put_audio(self->target.playout, arrival, buffer);
  if (!self->closed)
    resume += GST_TIME_AS_USECONDS(feed_playout_pause_after(self->target.playout, arrival));
  while (!self->closed && g_get_monotonic_time() < resume)
    g_cond_wait_until(&self->closing, &self->lock, resume);
}

/* glib-networking 2.66 may abort the process if a TLS handshake is cancelled, so an attempt is
 * given some time to fail or to give its first buffer. */
static void await_handshake(FeedConnection *self) {
  if (!glib_check_version(2, 68, 0) ||
      !g_regex_match_simple("(https|rtsps[uth]?):", self->description, G_REGEX_CASELESS, 0))
    return;
  gint64 deadline = g_get_monotonic_time() + HANDSHAKE_PATIENCE;
  LOCKED(self);
  while (!self->failure && !self->has_given &&
         g_cond_wait_until(&self->closing, &self->lock, deadline))
    ;
}

static void play_until_closed(FeedConnection *self, GstElement *pipeline) {
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gst_bus_set_sync_handler(bus, on_message, self, NULL);
  /* A clock that an element provides could be lost with it. */
  g_autoptr(GstClock) clock = gst_system_clock_obtain();
  gst_pipeline_use_clock(GST_PIPELINE(pipeline), clock);
  feed_pads_attach(pipeline, !self->target.radio, self->target.audio, on_buffer, self);
  if (gst_element_set_state(pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
    fail(self, "error: ", "The feed did not start", NULL);

  g_mutex_lock(&self->lock);
  while (!self->closed)
    g_cond_wait(&self->closing, &self->lock);
  g_mutex_unlock(&self->lock);
  await_handshake(self);
  /* In 1.18, an error that is posted on the way down leaves the pipeline at READY. */
  gst_element_set_state(pipeline, GST_STATE_READY);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_bus_set_sync_handler(bus, NULL, NULL, NULL);
}

static gpointer run(gpointer data) {
  FeedConnection *self = data;
  g_autoptr(GError) error = NULL;
  GstElement *pipeline = feed_description_parse(
      self->description, self->target.radio ? MEDIA_AUDIO : MEDIA_VIDEO, &error);
  if (pipeline) {
    play_until_closed(self, pipeline);
    gst_object_unref(pipeline);
  } else {
    fail(self, "error: ", error->message, NULL);
  }
  g_atomic_int_set(&self->gone, TRUE);
  feed_connection_unref(self);
  return NULL;
}

FeedConnection *feed_connection_open(const FeedTarget *target) {
  FeedConnection *self = g_new0(FeedConnection, 1);
  self->references = 2;
  self->description = g_strdup(target->description);
  self->fitter = target->radio ? NULL : frame_fitter_new(&target->video, PICTURE_FIT_CONTAIN);
  self->target = *target;
  g_mutex_init(&self->lock);
  g_cond_init(&self->closing);
  g_thread_unref(g_thread_new("feed-connection", run, self));
  return self;
}

FeedProgress feed_connection_progress(FeedConnection *self) {
  LOCKED(self);
  gboolean ended = !g_strcmp0(self->failure, END_OF_STREAM);
  gboolean whole_file = g_atomic_int_get(&self->is_file) && ended;
  return (FeedProgress){self->last_frame, self->failure,
                        self->debug,      g_atomic_int_get(&self->refused),
                        whole_file,       ended && self->pictures == 1};
}

void feed_connection_close(FeedConnection *self) {
  LOCKED(self);
  self->closed = TRUE;
  g_cond_broadcast(&self->closing);
}

gboolean feed_connection_is_gone(FeedConnection *self) {
  return g_atomic_int_get(&self->gone);
}
