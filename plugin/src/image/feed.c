#include "feed.h"
#include "file_stamp.h"

#define POLL_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

/* A watched file that will not load may be half written. Unchanged for this long, it is broken. */
#define PATIENCE (2 * G_TIME_SPAN_SECOND)

struct Feed {
  GstpipeStillSrc *owner;
  GThread *loader;
  gint closed; /* atomic */

  GMutex lock; /* guards the rest */
  GCond changed;
  gchar *location;
  gboolean watch;
  guint64 requested, served; /* settings of the location: made, and dealt with */
  Picture *picture;
  gboolean has_layout;
  PictureLayout layout;
  GstMemory *pixels; /* `picture` in `layout`, or NULL */

  /* The loader's own. */
  FileStamp seen;
  gint64 give_up_at; /* 0 unless the watched file failed to load */
};

Feed *feed_new(GstpipeStillSrc *owner) {
  Feed *feed = g_new0(Feed, 1);
  feed->owner = owner;
  feed->closed = TRUE;
  g_mutex_init(&feed->lock);
  g_cond_init(&feed->changed);
  return feed;
}

void feed_free(Feed *feed) {
  g_mutex_clear(&feed->lock);
  g_cond_clear(&feed->changed);
  g_free(feed->location);
  g_free(feed);
}

void feed_set_location(Feed *feed, const gchar *location) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  g_free(feed->location);
  feed->location = g_strdup(location);
  feed->requested++;
  g_cond_broadcast(&feed->changed);
}

gchar *feed_dup_location(Feed *feed) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  return g_strdup(feed->location);
}

void feed_set_watch(Feed *feed, gboolean watch) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  feed->watch = watch;
  g_cond_broadcast(&feed->changed);
}

gboolean feed_get_watch(Feed *feed) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  return feed->watch;
}

static Picture *open_picture(Feed *feed, const gchar *location, GError **error) {
  feed->seen = file_stamp(location);
  feed->give_up_at = 0;
  if (location && *location)
    return picture_open(location, gstpipe_still_src_max_pixels(feed->owner), error);
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
                      "No image was named. Set location to a PNG or JPEG file.");
  return NULL;
}

/* Takes both, and needs the lock. */
static void show(Feed *feed, Picture *picture, GstMemory *pixels) {
  g_clear_pointer(&feed->picture, picture_unref);
  g_clear_pointer(&feed->pixels, gst_memory_unref);
  feed->picture = picture;
  feed->pixels = pixels;
}

/* Replaces the picture only once the new one has decoded to its end. */
static gboolean swap(Feed *feed, const gchar *location, GError **error) {
  g_autoptr(Picture) picture = open_picture(feed, location, error);
  while (picture) {
    g_mutex_lock(&feed->lock);
    PictureLayout layout = feed->layout;
    g_mutex_unlock(&feed->lock);
    g_autoptr(GstMemory) pixels = picture_render(picture, &layout, &feed->closed, error);
    if (!pixels)
      break;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
    if (picture_layout_equal(&layout, &feed->layout)) {
      show(feed, g_steal_pointer(&picture), g_steal_pointer(&pixels));
      return TRUE;
    }
  }
  return FALSE;
}

static void swap_or_warn(Feed *feed, const gchar *location) {
  g_autoptr(GError) error = NULL;
  if (!swap(feed, location, &error) && !g_atomic_int_get(&feed->closed))
    gst_element_message_full(GST_ELEMENT(feed->owner), GST_MESSAGE_WARNING, error->domain,
                             error->code,
                             g_strconcat(error->message, " The last picture stays.", NULL), NULL,
                             __FILE__, GST_FUNCTION, __LINE__);
}

static void poll_file(Feed *feed, const gchar *location) {
  if (!file_stamp_equal(feed->seen, file_stamp(location))) {
    if (!swap(feed, location, NULL))
      feed->give_up_at = g_get_monotonic_time() + PATIENCE;
  } else if (feed->give_up_at && g_get_monotonic_time() >= feed->give_up_at) {
    swap_or_warn(feed, location);
  }
}

static gpointer run_loader(gpointer data) {
  Feed *feed = data;
  g_mutex_lock(&feed->lock);
  while (!g_atomic_int_get(&feed->closed)) {
    guint64 request = feed->requested;
    gboolean is_asked = request != feed->served;
    if (!feed->has_layout || !(is_asked || feed->watch)) {
      g_cond_wait(&feed->changed, &feed->lock);
      continue;
    }
    if (!is_asked &&
        g_cond_wait_until(&feed->changed, &feed->lock, g_get_monotonic_time() + POLL_INTERVAL))
      continue;
    if (request != feed->requested)
      continue;
    g_autofree gchar *location = g_strdup(feed->location);
    g_mutex_unlock(&feed->lock);
    if (is_asked)
      swap_or_warn(feed, location);
    else
      poll_file(feed, location);
    g_mutex_lock(&feed->lock);
    feed->served = request;
    g_cond_broadcast(&feed->changed);
  }
  g_mutex_unlock(&feed->lock);
  return NULL;
}

gboolean feed_open(Feed *feed, PictureShape *shape, GError **error) {
  g_mutex_lock(&feed->lock);
  g_autofree gchar *location = g_strdup(feed->location);
  feed->served = feed->requested;
  g_mutex_unlock(&feed->lock);

  feed->picture = open_picture(feed, location, error);
  if (!feed->picture)
    return FALSE;
  *shape = picture_shape(feed->picture);
  feed->has_layout = FALSE;
  g_atomic_int_set(&feed->closed, FALSE);
  feed->loader = g_thread_try_new("image-loader", run_loader, feed, error);
  if (!feed->loader)
    show(feed, NULL, NULL);
  return feed->loader != NULL;
}

void feed_interrupt(Feed *feed) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  g_cond_broadcast(&feed->changed);
}

void feed_close(Feed *feed) {
  g_atomic_int_set(&feed->closed, TRUE);
  feed_interrupt(feed);
  g_thread_join(g_steal_pointer(&feed->loader));
  show(feed, NULL, NULL);
}

/* Lets go of the lock meanwhile. A picture that the loader shows in that time wins. */
static void render_current(Feed *feed, const FrameRequest *request, GError **error) {
  g_autoptr(Picture) picture = picture_ref(feed->picture);
  g_mutex_unlock(&feed->lock);
  g_autoptr(GstMemory) pixels =
      picture_render(picture, request->layout, request->interrupted, error);
  g_mutex_lock(&feed->lock);
  if (feed->pixels)
    g_clear_error(error);
  else
    feed->pixels = g_steal_pointer(&pixels);
}

GstMemory *feed_frame(Feed *feed, const FrameRequest *request, GError **error) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  if (!feed->has_layout || !picture_layout_equal(&feed->layout, request->layout)) {
    feed->has_layout = TRUE;
    feed->layout = *request->layout;
    g_clear_pointer(&feed->pixels, gst_memory_unref);
    g_cond_broadcast(&feed->changed);
  }
  /* With no clock to keep up with, the frame after setting the location has the new picture. */
  for (guint64 awaited = feed->requested; !request->is_live && feed->served < awaited;) {
    if (g_atomic_int_get(request->interrupted))
      return NULL;
    g_cond_wait(&feed->changed, &feed->lock);
  }
  if (!feed->pixels)
    render_current(feed, request, error);
  return feed->pixels ? gst_memory_ref(feed->pixels) : NULL;
}

GstMemory *feed_refresh(Feed *feed) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&feed->lock);
  return gst_memory_ref(feed->pixels);
}
