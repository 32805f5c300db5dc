#include "push_sender.h"

#include "common/log.h"
#include "common/old_srt.h"

#include <signal.h>
#include <string.h>

#include "common/secrets.h"

#define FIRST_DELAY (500 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_DELAY (8 * G_TIME_SPAN_SECOND)
/* A connection must last this long to reset the delay, lest a server that accepts and then hangs
 * up be hammered. */
#define STEADY (5 * G_TIME_SPAN_SECOND)
#define DRAIN_TIME (700 * G_TIME_SPAN_MILLISECOND)
#define STOP_TIME (2 * G_TIME_SPAN_SECOND)
#define POLL_INTERVAL (100 * GST_MSECOND)
#define MOST_ABANDONED 4

struct _GstpipePushSender {
  GObject parent;
  GstElement *element;
  GstpipeBroadcast *broadcast;
  PushTarget *target;
  GTimeSpan timeout;

  GMutex lock;
  GCond changed;
  gint64 stop_asked; /* when, or 0 */
  gboolean finished;

  gint offered;           /* atomic: buffers that reached this attempt's sink */
  gint abandoned;         /* atomic: earlier attempts that are still being closed */
  gint64 connected_since; /* of this attempt, or 0 */
};

G_DEFINE_TYPE(GstpipePushSender, push_sender, G_TYPE_OBJECT)

static gint64 stop_asked(GstpipePushSender *self) {
  g_mutex_lock(&self->lock);
  gint64 when = self->stop_asked;
  g_mutex_unlock(&self->lock);
  return when;
}

static void post(GstpipePushSender *self, GstStructure *news) {
  gst_structure_set(news, "target", G_TYPE_STRING, self->target->label, NULL);
  gst_element_post_message(self->element, gst_message_new_element(GST_OBJECT(self->element), news));
}

/* rtmpsink writes to a closed connection in a way that raises SIGPIPE, which ends most programs. */
static void block_sigpipe(void) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

static GstPadProbeReturn before_write(G_GNUC_UNUSED GstPad *pad,
                                      G_GNUC_UNUSED GstPadProbeInfo *info,
                                      G_GNUC_UNUSED gpointer data) {
  block_sigpipe();
  return GST_PAD_PROBE_OK;
}

/* Network sinks set headers aside unsent, so those prove nothing. */
static GstPadProbeReturn on_offered(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  GstBufferList *list = info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST ? info->data : NULL;
  guint count = list ? gst_buffer_list_length(list) : 1;
  GstBuffer *last = !list ? info->data : count > 0 ? gst_buffer_list_get(list, count - 1) : NULL;
  if (last && !GST_BUFFER_FLAG_IS_SET(last, GST_BUFFER_FLAG_HEADER))
    g_atomic_int_inc(&GSTPIPE_PUSH_SENDER(data)->offered);
  return old_srt_would_wait(GST_PAD_PARENT(pad)) ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

/* What an error says, without the secrets that a server may have repeated. */
static gchar *reason_of(GstpipePushSender *self, GstMessage *message) {
  g_autoptr(GError) error = NULL;
  g_autofree gchar *debug = NULL;
  gst_message_parse_error(message, &error, &debug);
  /* The first line of the debug text is a position in GStreamer's source. */
  const char *detail = debug ? strchr(debug, '\n') : NULL;
  if (g_str_has_suffix(error->message, "."))
    error->message[strlen(error->message) - 1] = '\0';
  g_autofree gchar *reason =
      detail && !g_str_has_prefix(detail + 1, "domain ") && !strstr(error->message, detail + 1)
          ? g_strdup_printf("%s (%s)", error->message, detail + 1)
          : g_strdup(error->message);
  return secrets_hide_uri(self->target->uri, reason);
}

/* Follows a running attempt. Returns why it failed, or NULL if the stream is over. */
static gchar *watch(GstpipePushSender *self, GstBus *bus, GstElement *sink, Tap *tap) {
  gint seen = 0;
  gint64 sent = 0;
  gint64 progressed = g_get_monotonic_time();
  for (;;) {
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(bus, POLL_INTERVAL, GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
    if (message)
      return GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR ? reason_of(self, message) : NULL;
    gint64 now = g_get_monotonic_time(), asked = stop_asked(self);
    if (asked && now - asked > DRAIN_TIME)
      return NULL;
    if (!self->target->serves && old_srt_lost_connection(sink, &sent))
      return g_strdup("The connection broke");

    gint offered = g_atomic_int_get(&self->offered);
    if (offered != seen || !tap_has_backlog(tap))
      progressed = now;
    seen = offered;
    if (now - progressed > self->timeout)
      return g_strdup(self->connected_since ? "The server stopped taking data"
                                            : "The server did not answer");
    /* The sink is offered a second buffer only once it has sent the first. */
    if (offered > 1 && !self->connected_since) {
      self->connected_since = now;
      log_info(self->element, "Connected to %s", self->target->label);
      post(self, gst_structure_new_empty("sink-connected"));
    }
  }
}

static gpointer close_abandoned(gpointer data) {
  g_autoptr(GstElement) pipeline = data;
  gst_element_set_state(pipeline, GST_STATE_NULL);
  GstpipePushSender *self = g_object_get_data(G_OBJECT(pipeline), "sender");
  g_atomic_int_add(&self->abandoned, -1);
  return NULL;
}

/* Nothing interrupts rtmpsink, the only RTMP sink before 1.18, while a server keeps it waiting. So
 * a failed attempt is closed on a thread of its own, unless too many are stuck already. */
static void close_attempt(GstpipePushSender *self, GstElement *pipeline, gboolean may_be_stuck) {
  if (!may_be_stuck || g_atomic_int_get(&self->abandoned) >= MOST_ABANDONED) {
    gst_element_set_state(pipeline, GST_STATE_NULL);
    return;
  }
  g_atomic_int_inc(&self->abandoned);
  g_object_set_data_full(G_OBJECT(pipeline), "sender", g_object_ref(self), g_object_unref);
  g_thread_unref(g_thread_new("retrysink-close", close_abandoned, gst_object_ref(pipeline)));
}

/* Connects and sends for as long as it can. Returns like watch(). */
static gchar *attempt(GstpipePushSender *self) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GstElement) pipeline = push_target_build(
      self->target, broadcast_expects(self->broadcast, MEDIA_VIDEO),
      self->target->rtmp || broadcast_expects(self->broadcast, MEDIA_AUDIO), &error);
  self->connected_since = 0;
  if (!pipeline)
    return g_strdup(error->message);
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  g_autoptr(GstPad) pad = gst_element_get_static_pad(sink, "sink");
  g_atomic_int_set(&self->offered, 0);
  gulong probe = gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST,
                                   on_offered, self, NULL);
  if (!old_srt_prepare(sink, self->target->serves, &error))
    return g_strdup(error->message);

  const char *factory = GST_OBJECT_NAME(gst_element_get_factory(sink));
  log_info(self->element, "Connecting to %s with %s", self->target->label, factory);
  gboolean uses_librtmp = g_str_equal(factory, "rtmpsink");
  if (uses_librtmp) {
    block_sigpipe(); /* the thread that closes it inherits that */
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, before_write, NULL, NULL);
  }
  Tap *tap = broadcast_attach(self->broadcast, GST_BIN(pipeline));
  gchar *reason;
  if (gst_element_set_state(pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);
    reason = message ? reason_of(self, message) : g_strdup("The connection could not be opened");
  } else {
    reason = watch(self, bus, sink, tap);
  }
  broadcast_detach(self->broadcast, tap);
  gst_pad_remove_probe(pad, probe);
  close_attempt(self, pipeline, reason && uses_librtmp);
  /* GStreamer says the same of a server that is absent and of one that refuses. */
  if (!reason || self->connected_since || self->target->rtmp || self->target->serves)
    return reason;
  g_autofree gchar *said = reason;
  return g_strconcat(said, ". The server is down, or refuses the passphrase or the stream id",
                     NULL);
}

static void report_loss(GstpipePushSender *self, const char *reason, GTimeSpan delay,
                        gboolean warn) {
  post(self, gst_structure_new("sink-disconnected", "reason", G_TYPE_STRING, reason, "retry-in",
                               G_TYPE_INT, (gint)(delay / G_TIME_SPAN_MILLISECOND), NULL));
  log_warning(self->element, "%s %s: %s. Reconnecting in %.1f s",
              self->connected_since ? "Lost" : "Cannot reach", self->target->label, reason,
              (gdouble)delay / G_TIME_SPAN_SECOND);
  if (warn)
    GST_ELEMENT_WARNING(self->element, RESOURCE, WRITE,
                        ("%s %s: %s. Trying again until it is back.",
                         self->connected_since ? "Lost" : "Cannot reach", self->target->label,
                         reason),
                        (NULL));
}

/* Waits for `span` or a stop. Returns FALSE on a stop. */
static gboolean rest(GstpipePushSender *self, GTimeSpan span) {
  gint64 until = g_get_monotonic_time() + span;
  g_mutex_lock(&self->lock);
  while (!self->stop_asked && g_cond_wait_until(&self->changed, &self->lock, until))
    continue;
  g_mutex_unlock(&self->lock);
  return !stop_asked(self);
}

static gpointer run(gpointer data) {
  g_autoptr(GstpipePushSender) self = data;
  GTimeSpan delay = FIRST_DELAY;
  for (gboolean first = TRUE;; first = FALSE) {
    g_autofree gchar *cause = attempt(self);
    if (!cause || stop_asked(self))
      break;
    if (self->connected_since && g_get_monotonic_time() - self->connected_since > STEADY)
      delay = FIRST_DELAY;
    report_loss(self, cause, delay, first || self->connected_since);
    if (!rest(self, delay) || broadcast_has_ended(self->broadcast))
      break;
    delay = MIN(2 * delay, LONGEST_DELAY);
  }
  g_mutex_lock(&self->lock);
  g_clear_object(&self->element);
  self->finished = TRUE;
  g_cond_broadcast(&self->changed);
  g_mutex_unlock(&self->lock);
  return NULL;
}

GstpipePushSender *push_sender_start(GstElement *element, GstpipeBroadcast *broadcast,
                                     PushTarget *target, GTimeSpan timeout) {
  GstpipePushSender *self = g_object_new(push_sender_get_type(), NULL);
  self->element = g_object_ref(element);
  self->broadcast = g_object_ref(broadcast);
  self->target = target;
  self->timeout = timeout;
  broadcast_open(broadcast, target->rtmp);
  g_thread_unref(g_thread_new("retrysink", run, g_object_ref(self)));
  return self;
}

void push_sender_stop(GstpipePushSender *self) {
  broadcast_end(self->broadcast);
  g_mutex_lock(&self->lock);
  self->stop_asked = g_get_monotonic_time();
  g_cond_broadcast(&self->changed);
  while (!self->finished &&
         g_cond_wait_until(&self->changed, &self->lock, self->stop_asked + STOP_TIME))
    continue;
  g_mutex_unlock(&self->lock);
  broadcast_close(self->broadcast);
}

static void push_sender_finalize(GObject *object) {
  GstpipePushSender *self = GSTPIPE_PUSH_SENDER(object);
  g_object_unref(self->broadcast);
  push_target_free(self->target);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->changed);
  G_OBJECT_CLASS(push_sender_parent_class)->finalize(object);
}

static void push_sender_class_init(GstpipePushSenderClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = push_sender_finalize;
}

static void push_sender_init(GstpipePushSender *self) {
  g_mutex_init(&self->lock);
  g_cond_init(&self->changed);
}
