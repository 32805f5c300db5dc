/* A clock that spares a live pipeline its waiting. Its time stands still while any thread that it
 * paces is at work, and once all of them sleep it leaps to the first of their deadlines. So the
 * pipeline sees a machine that is never late, and runs as fast as it can be computed. */
#include <gst/gst.h>

typedef GstClock FastClock;
typedef GstClockClass FastClockClass;
G_DEFINE_TYPE(FastClock, fast_clock, GST_TYPE_CLOCK)

static GMutex lock;
static GCond changed, slept;
static GstClockTime now;
static GList *sleepers; /* The entries that are not yet due, the earliest first. */

static GstClockTime get_internal_time(G_GNUC_UNUSED GstClock *clock) {
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  return now;
}

static GstClockReturn wait(G_GNUC_UNUSED GstClock *clock, GstClockEntry *entry,
                           GstClockTimeDiff *jitter) {
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  if (jitter)
    *jitter = GST_CLOCK_DIFF(entry->time, now);
  if (entry->time > now && entry->status != GST_CLOCK_UNSCHEDULED) {
    sleepers = g_list_insert_sorted(sleepers, entry, gst_clock_id_compare_func);
    g_cond_signal(&slept);
  }
  while (g_list_find(sleepers, entry))
    g_cond_wait(&changed, &lock);
  return entry->status == GST_CLOCK_UNSCHEDULED ? GST_CLOCK_UNSCHEDULED : GST_CLOCK_OK;
}

static void unschedule(G_GNUC_UNUSED GstClock *clock, GstClockEntry *entry) {
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  entry->status = GST_CLOCK_UNSCHEDULED;
  sleepers = g_list_remove(sleepers, entry);
  g_cond_broadcast(&changed);
}

static void fast_clock_class_init(FastClockClass *class) {
  class->get_internal_time = get_internal_time;
  class->wait = wait;
  class->unschedule = unschedule;
}

static void fast_clock_init(G_GNUC_UNUSED FastClock *self) {}

/* Makes it the clock of every pipeline in the process. */
void fast_clock_install(void) {
  gst_system_clock_set_default(g_object_new(fast_clock_get_type(), NULL));
}

static void leap(void) {
  now = ((GstClockEntry *)sleepers->data)->time;
  while (sleepers && ((GstClockEntry *)sleepers->data)->time == now)
    sleepers = g_list_delete_link(sleepers, sleepers);
  g_cond_broadcast(&changed);
}

/* Leaps whenever so many threads sleep, until it reads `seconds`, or has waited in vain for
 * `patience` real seconds. Returns what it reads. */
gdouble fast_clock_run(gdouble seconds, guint threads, gdouble patience) {
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  gint64 deadline = g_get_monotonic_time() + patience * G_TIME_SPAN_SECOND;
  while (now < seconds * GST_SECOND) {
    if (g_list_length(sleepers) >= threads)
      leap();
    else if (!g_cond_wait_until(&slept, &lock, deadline))
      break;
  }
  return (gdouble)now / GST_SECOND;
}
