#include "connection.h"

#include <string.h>

#include "common/element.h"
#include "common/frame_fitter.h"
#include "common/lock.h"
#include "common/log.h"
#include "common/secrets.h"
#include "description.h"
#include "feed_pads.h"

/* Belongs to one streaming thread. */
typedef struct {
  gboolean started, live;
  GstClockTime stamp;      /* The last usable timestamp, */
  GstClockTimeDiff offset; /* and how far it was from the running time at which it came. */
} Timing;

struct FeedConnection {
  gint references;
  gchar *description;
  FrameFitter *fitter;
  Timing timings[MEDIA_KINDS];

  GMutex lock;
  GCond closing;
  FeedTarget target; /* Its pointers are good only until `closed`. */
  gboolean closed, gone;
  gint64 last_frame;
  gchar *failure, *debug;
};

void feed_connection_unref(FeedConnection *self) {
  if (!g_atomic_int_dec_and_test(&self->references))
    return;
  frame_fitter_free(self->fitter);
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

static GstBusSyncReply on_message(GstBus *bus, GstMessage *message, gpointer self) {
  (void)bus;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS) {
    fail(self, "end of stream", "", NULL);
  } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    g_autoptr(GError) error = NULL;
    g_autofree gchar *debug = NULL;
    gst_message_parse_error(message, &error, &debug);
    g_autofree gchar *cause = explain(self, message, error, debug);
    fail(self, "error: ", cause, debug);
  }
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

/* Called with the lock, which it lets go of while it scales. */
static void deliver_video(FeedConnection *self, FeedArrival arrival, GstPad *pad,
                          GstBuffer *buffer) {
  gint64 slot;
  if (!feed_playout_admit_video(self->target.playout, arrival, &slot))
    return;
  g_mutex_unlock(&self->lock);
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  g_autoptr(GstBuffer) frame = caps ? frame_fitter_fit(self->fitter, caps, buffer) : NULL;
  g_mutex_lock(&self->lock);
  if (!frame || self->closed)
    return;
  feed_playout_put_video(self->target.playout, slot, g_steal_pointer(&frame));
  self->last_frame = g_get_monotonic_time();
}

/* Needs the lock, and a connection that is not closed. */
static void log_stream(FeedConnection *self, MediaKind kind, GstPad *pad) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  log_info(self->target.element, "The feed's %s is %s: %" GST_PTR_FORMAT, media_kind_name(kind),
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
  if (self->closed)
    return;
  if (first)
    log_stream(self, kind, pad);
  FeedArrival arrival = time_arrival(timing, stamp, element_running_time(self->target.element));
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

static void play_until_closed(FeedConnection *self, GstElement *pipeline) {
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gst_bus_set_sync_handler(bus, on_message, self, NULL);
  /* A clock that an element provides could be lost with it. */
  g_autoptr(GstClock) clock = gst_system_clock_obtain();
  gst_pipeline_use_clock(GST_PIPELINE(pipeline), clock);
  feed_pads_attach(pipeline, self->target.audio, on_buffer, self);
  if (gst_element_set_state(pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
    fail(self, "error: ", "The feed did not start", NULL);

  g_mutex_lock(&self->lock);
  while (!self->closed)
    g_cond_wait(&self->closing, &self->lock);
  g_mutex_unlock(&self->lock);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_bus_set_sync_handler(bus, NULL, NULL, NULL);
}

static gpointer run(gpointer data) {
  FeedConnection *self = data;
  g_autoptr(GError) error = NULL;
  GstElement *pipeline = feed_description_parse(self->description, &error);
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
  self->fitter = frame_fitter_new(&target->video, PICTURE_FIT_CONTAIN);
  self->target = *target;
  g_mutex_init(&self->lock);
  g_cond_init(&self->closing);
  g_thread_unref(g_thread_new("feed-connection", run, self));
  return self;
}

FeedProgress feed_connection_progress(FeedConnection *self) {
  LOCKED(self);
  return (FeedProgress){self->last_frame, self->failure, self->debug};
}

void feed_connection_close(FeedConnection *self) {
  LOCKED(self);
  self->closed = TRUE;
  g_cond_broadcast(&self->closing);
}

gboolean feed_connection_is_gone(FeedConnection *self) {
  return g_atomic_int_get(&self->gone);
}
