#include "supervisor.h"

#include "common/element.h"
#include "common/lock.h"
#include "common/log.h"

/* Times are in microseconds. */
#define POLL (100 * G_TIME_SPAN_MILLISECOND)
#define CLOSING_POLL (10 * G_TIME_SPAN_MILLISECOND)
#define FIRST_BACK_OFF (250 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_BACK_OFF (4 * G_TIME_SPAN_SECOND)
/* However short the timeout, a feed gets this long to connect and reach a key frame, */
#define FIRST_FRAME_PATIENCE (10 * G_TIME_SPAN_SECOND)
/* and this long to get over a stall. */
#define STALL_PATIENCE (2 * G_TIME_SPAN_SECOND)
/* How long a connection gets to give up its port or device. */
#define CLOSING_PATIENCE G_TIME_SPAN_SECOND
/* No new connection is opened while this many hang in closing. */
#define MAX_CLOSING 8

struct FeedSupervisor {
  FeedTarget target;
  GTimeSpan timeout;
  GThread *thread;
  GQueue closing;
  gchar *warned; /* The failure last posted since there were frames. */

  GMutex lock;
  GCond wake;
  gboolean stopping;
  gchar *loss;
};

/* Returns FALSE, and early, when the supervisor is to stop. */
static gboolean rest(FeedSupervisor *self, GTimeSpan span) {
  gint64 end = g_get_monotonic_time() + span;
  LOCKED(self);
  while (!self->stopping && g_cond_wait_until(&self->wake, &self->lock, end))
    ;
  return !self->stopping;
}

static void set_loss(FeedSupervisor *self, const gchar *loss) {
  LOCKED(self);
  g_free(self->loss);
  self->loss = g_strdup(loss);
}

static void warn(FeedSupervisor *self, const gchar *failure, const gchar *debug) {
  if (g_strcmp0(failure, self->warned) == 0)
    return;
  g_free(self->warned);
  self->warned = g_strdup(failure);
  gst_element_message_full(self->target.element, GST_MESSAGE_WARNING, GST_RESOURCE_ERROR,
                           GST_RESOURCE_ERROR_READ,
                           g_strdup_printf("The feed is down and will be retried (%s)", failure),
                           g_strdup(debug), __FILE__, GST_FUNCTION, __LINE__);
}

/* Waits until the connection is of no more use. Returns whether to retry without growing the
 * back-off: it gave frames, or its silence has been a wait in itself. */
static gboolean watch(FeedSupervisor *self, FeedConnection *connection) {
  gint64 opened = g_get_monotonic_time();
  while (rest(self, POLL)) {
    FeedProgress progress = feed_connection_progress(connection);
    gboolean gave_frames = progress.last_frame != 0;
    gint64 deadline = gave_frames ? progress.last_frame + MAX(self->timeout, STALL_PATIENCE)
                                  : opened + MAX(self->timeout, FIRST_FRAME_PATIENCE);
    if (gave_frames) {
      set_loss(self, progress.failure);
      g_clear_pointer(&self->warned, g_free);
    }
    if (progress.failure || g_get_monotonic_time() > deadline) {
      const gchar *failure = progress.failure ? progress.failure : FEED_SILENCE;
      log_warning(self->target.element, "%s the feed (%s)", gave_frames ? "Lost" : "Cannot open",
                  failure);
      warn(self, failure, progress.debug);
      return gave_frames || !progress.failure;
    }
  }
  return FALSE;
}

static void close_connection(FeedSupervisor *self, FeedConnection *connection) {
  feed_connection_close(connection);
  gint64 deadline = g_get_monotonic_time() + CLOSING_PATIENCE;
  while (!feed_connection_is_gone(connection) && g_get_monotonic_time() < deadline)
    g_usleep(CLOSING_POLL);
  if (!feed_connection_is_gone(connection))
    log_warning(self->target.element, "The feed hangs in closing, and is left to end by itself");
  g_queue_push_tail(&self->closing, connection);
}

static guint count_closing(FeedSupervisor *self) {
  for (guint left = self->closing.length; left > 0; left--) {
    FeedConnection *connection = g_queue_pop_head(&self->closing);
    if (feed_connection_is_gone(connection))
      feed_connection_unref(connection);
    else
      g_queue_push_tail(&self->closing, connection);
  }
  return self->closing.length;
}

static GTimeSpan time_to_drain(FeedSupervisor *self) {
  GstClockTimeDiff now = element_running_time(self->target.element);
  return GST_TIME_AS_USECONDS(feed_playout_remaining(self->target.playout, now));
}

static gpointer run(gpointer data) {
  FeedSupervisor *self = data;
  GTimeSpan back_off = FIRST_BACK_OFF / 2;
  guint attempts = 0;
  do {
    if (count_closing(self) >= MAX_CLOSING) {
      log_warning(self->target.element, "Not reconnecting while %d connections hang", MAX_CLOSING);
      continue;
    }
    attempts++;
    log_info(self->target.element, "Opening the feed, attempt %u", attempts);
    feed_playout_reset(self->target.playout);
    FeedConnection *connection = feed_connection_open(&self->target);
    back_off = watch(self, connection) ? FIRST_BACK_OFF : MIN(2 * back_off, LONGEST_BACK_OFF);
    close_connection(self, connection);
  } while (rest(self, MAX(back_off, time_to_drain(self))));
  while (!g_queue_is_empty(&self->closing))
    feed_connection_unref(g_queue_pop_head(&self->closing));
  return NULL;
}

FeedSupervisor *feed_supervisor_start(const FeedTarget *target, GstClockTime timeout) {
  FeedSupervisor *self = g_new0(FeedSupervisor, 1);
  self->target = *target;
  self->timeout = GST_TIME_AS_USECONDS(timeout);
  g_mutex_init(&self->lock);
  g_cond_init(&self->wake);
  self->thread = g_thread_new("feed-supervisor", run, self);
  return self;
}

void feed_supervisor_free(FeedSupervisor *self) {
  g_mutex_lock(&self->lock);
  self->stopping = TRUE;
  g_cond_signal(&self->wake);
  g_mutex_unlock(&self->lock);
  g_thread_join(self->thread);
  g_free(self->warned);
  g_free(self->loss);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->wake);
  g_free(self);
}

gchar *feed_supervisor_explain_loss(FeedSupervisor *self) {
  LOCKED(self);
  return g_strdup(self->loss ? self->loss : FEED_SILENCE);
}
