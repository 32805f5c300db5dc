#include "supervisor.h"

#include "common/lock.h"
#include "common/log.h"

#define RADIO_SILENCE "no sound"

/* Times are in microseconds. */
#define POLL (100 * G_TIME_SPAN_MILLISECOND)
#define CLOSING_POLL (10 * G_TIME_SPAN_MILLISECOND)
#define FIRST_BACK_OFF (250 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_BACK_OFF (4 * G_TIME_SPAN_SECOND)
/* The longest wait before an address that gives one picture is asked again. */
#define SNAPSHOT_PAUSE G_TIME_SPAN_SECOND
/* Cameras lock an account after a few wrong logins in a row. */
#define FIRST_LOGIN_MINUTES 1
#define LONGEST_LOGIN_MINUTES 16
/* However short the timeout, a feed gets this long to connect and reach a key frame, */
#define FIRST_FRAME_PATIENCE (10 * G_TIME_SPAN_SECOND)
/* and this long to get over a stall. */
#define STALL_PATIENCE (2 * G_TIME_SPAN_SECOND)
/* How long a connection gets to give up its port or device. */
#define CLOSING_PATIENCE G_TIME_SPAN_SECOND
/* No new connection is opened while this many hang in closing. */
#define MAX_CLOSING 8

/* What became of a connection. */
typedef enum {
  OUTCOME_FAILED,
  OUTCOME_LASTED, /* It gave frames, or its silence has been a wait in itself. */
  OUTCOME_REFUSED,
  OUTCOME_SNAPSHOT,
  OUTCOME_FINISHED,
} Outcome;

struct FeedSupervisor {
  FeedTarget target;
  GTimeSpan timeout;
  GThread *thread;
  GQueue closing;
  gchar *warned; /* The failure last posted since there were frames. */
  gint finished; /* Atomic. */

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

static void warn(FeedSupervisor *self, const gchar *failure, FeedProgress progress) {
  const gchar *label = self->target.label;
  g_autofree gchar *text = g_strdup_printf(
      "%c%s is down and will be retried%s (%s)", g_ascii_toupper(*label), label + 1,
      progress.refused
          ? " slowly, after " G_STRINGIFY(FIRST_LOGIN_MINUTES) " to " G_STRINGIFY(
                LONGEST_LOGIN_MINUTES) " minutes, since it refused the login and cameras lock "
                                       "accounts. Check the user and the password"
          : "",
      failure);
  if (g_strcmp0(text, self->warned) == 0)
    return;
  g_free(self->warned);
  self->warned = g_strdup(text);
  gst_element_message_full(
      self->target.element, GST_MESSAGE_WARNING, GST_RESOURCE_ERROR,
      progress.refused ? GST_RESOURCE_ERROR_NOT_AUTHORIZED : GST_RESOURCE_ERROR_READ,
      g_steal_pointer(&text), g_strdup(progress.debug), __FILE__, GST_FUNCTION, __LINE__);
}

static GTimeSpan time_to_drain(FeedSupervisor *self) {
  GstClockTimeDiff now = feed_target_now(&self->target);
  return GST_TIME_AS_USECONDS(feed_playout_remaining(self->target.playout, now));
}

static gboolean has_stalled(FeedSupervisor *self, gint64 opened, gint64 last_frame) {
  gint64 deadline = last_frame ? last_frame + MAX(self->timeout, STALL_PATIENCE)
                               : opened + MAX(self->timeout, FIRST_FRAME_PATIENCE);
  return g_get_monotonic_time() > deadline && time_to_drain(self) == 0;
}

/* Waits until the connection is of no more use. */
static Outcome watch(FeedSupervisor *self, FeedConnection *connection) {
  const FeedTarget *target = &self->target;
  gint64 opened = g_get_monotonic_time(), seen = 0;
  while (rest(self, POLL)) {
    FeedProgress progress = feed_connection_progress(connection);
    gboolean gave_frames = progress.last_frame != 0;
    if (gave_frames && progress.whole_file && target->file_ends)
      return OUTCOME_FINISHED;
    if (gave_frames && progress.snapshot) {
      set_loss(self, NULL);
      g_clear_pointer(&self->warned, g_free);
      return OUTCOME_SNAPSHOT;
    }
    if (gave_frames)
      set_loss(self, progress.failure);
    if (progress.last_frame != seen)
      g_clear_pointer(&self->warned, g_free);
    seen = progress.last_frame;
    if (progress.failure || has_stalled(self, opened, progress.last_frame)) {
      const gchar *failure = progress.failure ? progress.failure
                             : target->radio  ? RADIO_SILENCE
                                              : FEED_SILENCE;
      log_warning(target->element, "%s %s (%s)", gave_frames ? "Lost" : "Cannot open",
                  target->label, failure);
      warn(self, failure, progress);
      return progress.refused                   ? OUTCOME_REFUSED
             : gave_frames || !progress.failure ? OUTCOME_LASTED
                                                : OUTCOME_FAILED;
    }
    /* A gap in sound is heard at once, however soon it is over. */
    if (target->radio && feed_playout_ran_dry(target->playout))
      warn(self, RADIO_SILENCE, progress);
  }
  return OUTCOME_FAILED;
}

static void close_connection(FeedSupervisor *self, FeedConnection *connection) {
  feed_connection_close(connection);
  gint64 deadline = g_get_monotonic_time() + CLOSING_PATIENCE;
  while (!feed_connection_is_gone(connection) && g_get_monotonic_time() < deadline)
    g_usleep(CLOSING_POLL);
  if (!feed_connection_is_gone(connection))
    log_warning(self->target.element,
                "The connection to %s hangs in closing, and is left to end by itself",
                self->target.label);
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

static GTimeSpan next_back_off(FeedSupervisor *self, GTimeSpan last, Outcome outcome) {
  if (outcome == OUTCOME_SNAPSHOT)
    return CLAMP(self->timeout / 3, FIRST_BACK_OFF, SNAPSHOT_PAUSE);
  if (outcome == OUTCOME_REFUSED)
    return CLAMP(2 * last, FIRST_LOGIN_MINUTES * G_TIME_SPAN_MINUTE,
                 LONGEST_LOGIN_MINUTES * G_TIME_SPAN_MINUTE);
  return outcome == OUTCOME_LASTED ? FIRST_BACK_OFF : MIN(2 * last, LONGEST_BACK_OFF);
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
    log_info(self->target.element, "Opening %s, attempt %u", self->target.label, attempts);
    feed_playout_reset(self->target.playout);
    FeedConnection *connection = feed_connection_open(&self->target);
    Outcome outcome = watch(self, connection);
    g_atomic_int_set(&self->finished, outcome == OUTCOME_FINISHED);
    back_off = next_back_off(self, back_off, outcome);
    close_connection(self, connection);
  } while (!self->finished && rest(self, MAX(back_off, time_to_drain(self))));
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

void feed_supervisor_interrupt(FeedSupervisor *self) {
  LOCKED(self);
  self->stopping = TRUE;
  g_cond_signal(&self->wake);
}

void feed_supervisor_free(FeedSupervisor *self) {
  feed_supervisor_interrupt(self);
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

gboolean feed_supervisor_has_finished(FeedSupervisor *self) {
  return g_atomic_int_get(&self->finished);
}
