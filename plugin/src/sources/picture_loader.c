#include "picture_loader.h"
#include "common/element_picture.h"
#include "common/file_stamp.h"
#include "common/lock.h"
#include "common/log.h"

struct PictureLoader {
  GstpipeStillSrc *owner;
  GThread *thread;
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

  /* The thread's own. */
  FileStamp seen;
  gint64 give_up_at; /* 0 unless the watched file failed to load */
};

PictureLoader *picture_loader_new(GstpipeStillSrc *owner) {
  PictureLoader *loader = g_new0(PictureLoader, 1);
  loader->owner = owner;
  loader->closed = TRUE;
  g_mutex_init(&loader->lock);
  g_cond_init(&loader->changed);
  return loader;
}

void picture_loader_free(PictureLoader *loader) {
  g_mutex_clear(&loader->lock);
  g_cond_clear(&loader->changed);
  g_free(loader->location);
  g_free(loader);
}

void picture_loader_set_location(PictureLoader *loader, const gchar *location) {
  LOCKED(loader);
  g_free(loader->location);
  loader->location = g_strdup(location);
  loader->requested++;
  g_cond_broadcast(&loader->changed);
}

gchar *picture_loader_dup_location(PictureLoader *loader) {
  LOCKED(loader);
  return g_strdup(loader->location);
}

void picture_loader_set_watch(PictureLoader *loader, gboolean watch) {
  LOCKED(loader);
  loader->watch = watch;
  g_cond_broadcast(&loader->changed);
}

gboolean picture_loader_get_watch(PictureLoader *loader) {
  LOCKED(loader);
  return loader->watch;
}

static Picture *open_picture(PictureLoader *loader, const gchar *location, GError **error) {
  loader->seen = file_stamp(location);
  loader->give_up_at = 0;
  if (location && *location)
    return picture_open(location, gstpipe_still_src_max_pixels(loader->owner), error);
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
                      "No image was named. Set location to a picture file.");
  return NULL;
}

/* Takes both, and needs the lock. */
static void show(PictureLoader *loader, Picture *picture, GstMemory *pixels) {
  g_clear_pointer(&loader->picture, picture_unref);
  g_clear_pointer(&loader->pixels, gst_memory_unref);
  loader->picture = picture;
  loader->pixels = pixels;
}

static void log_loaded(PictureLoader *loader, const gchar *location, const Picture *picture) {
  PictureShape shape = picture_shape(picture);
  log_info(loader->owner, "Loaded \"%s\": %dx%d, %s", location, shape.width, shape.height,
           shape.has_alpha ? "with alpha" : "opaque");
}

/* Replaces the picture only once the new one has decoded to its end. */
static gboolean swap(PictureLoader *loader, const gchar *location, GError **error) {
  g_autoptr(Picture) picture = open_picture(loader, location, error);
  while (picture) {
    g_mutex_lock(&loader->lock);
    PictureLayout layout = loader->layout;
    g_mutex_unlock(&loader->lock);
    g_autoptr(GstMemory) pixels =
        element_render_picture(loader->owner, picture, &layout, &loader->closed, error);
    if (!pixels)
      break;
    LOCKED(loader);
    if (picture_layout_equal(&layout, &loader->layout)) {
      log_loaded(loader, location, picture);
      show(loader, g_steal_pointer(&picture), g_steal_pointer(&pixels));
      return TRUE;
    }
  }
  return FALSE;
}

static void swap_or_warn(PictureLoader *loader, const gchar *location) {
  g_autoptr(GError) error = NULL;
  if (swap(loader, location, &error) || g_atomic_int_get(&loader->closed))
    return;
  g_autoptr(GError) warning =
      g_error_new(error->domain, error->code, "%s The last picture stays.", error->message);
  log_warning(loader->owner, "%s", warning->message);
  element_post(loader->owner, GST_MESSAGE_WARNING, warning);
}

static void poll_file(PictureLoader *loader, const gchar *location) {
  if (!file_stamp_equal(loader->seen, file_stamp(location))) {
    log_info(loader->owner, "The watched file has changed");
    if (swap(loader, location, NULL))
      return;
    log_debug(loader->owner, "It does not load, and may be half written");
    loader->give_up_at = g_get_monotonic_time() + WATCH_PATIENCE;
  } else if (loader->give_up_at && g_get_monotonic_time() >= loader->give_up_at) {
    swap_or_warn(loader, location);
  }
}

static gpointer run_loader(gpointer data) {
  PictureLoader *loader = data;
  g_mutex_lock(&loader->lock);
  while (!g_atomic_int_get(&loader->closed)) {
    guint64 request = loader->requested;
    gboolean is_asked = request != loader->served;
    if (!loader->has_layout || !(is_asked || loader->watch)) {
      g_cond_wait(&loader->changed, &loader->lock);
      continue;
    }
    if (!is_asked &&
        g_cond_wait_until(&loader->changed, &loader->lock, g_get_monotonic_time() + WATCH_INTERVAL))
      continue;
    if (request != loader->requested)
      continue;
    g_autofree gchar *location = g_strdup(loader->location);
    g_mutex_unlock(&loader->lock);
    if (is_asked)
      swap_or_warn(loader, location);
    else
      poll_file(loader, location);
    g_mutex_lock(&loader->lock);
    loader->served = request;
    g_cond_broadcast(&loader->changed);
  }
  g_mutex_unlock(&loader->lock);
  return NULL;
}

gboolean picture_loader_open(PictureLoader *loader, PictureShape *shape, GError **error) {
  g_mutex_lock(&loader->lock);
  g_autofree gchar *location = g_strdup(loader->location);
  loader->served = loader->requested;
  g_mutex_unlock(&loader->lock);

  loader->picture = open_picture(loader, location, error);
  if (!loader->picture)
    return FALSE;
  *shape = picture_shape(loader->picture);
  log_loaded(loader, location, loader->picture);
  loader->has_layout = FALSE;
  g_atomic_int_set(&loader->closed, FALSE);
  loader->thread = g_thread_try_new("image-loader", run_loader, loader, error);
  if (!loader->thread)
    show(loader, NULL, NULL);
  return loader->thread != NULL;
}

void picture_loader_interrupt(PictureLoader *loader) {
  LOCKED(loader);
  g_cond_broadcast(&loader->changed);
}

void picture_loader_close(PictureLoader *loader) {
  g_atomic_int_set(&loader->closed, TRUE);
  picture_loader_interrupt(loader);
  g_thread_join(g_steal_pointer(&loader->thread));
  show(loader, NULL, NULL);
}

/* Lets go of the lock meanwhile. A picture that the thread shows in that time wins. */
static void render_current(PictureLoader *loader, const FrameRequest *request, GError **error) {
  g_autoptr(Picture) picture = picture_ref(loader->picture);
  g_mutex_unlock(&loader->lock);
  log_debug(loader->owner, "Rendering the picture at %dx%d in %s", request->layout->video.width,
            request->layout->video.height, GST_VIDEO_INFO_NAME(&request->layout->video));
  g_autoptr(GstMemory) pixels =
      element_render_picture(loader->owner, picture, request->layout, request->interrupted, error);
  g_mutex_lock(&loader->lock);
  if (loader->pixels)
    g_clear_error(error);
  else
    loader->pixels = g_steal_pointer(&pixels);
}

GstMemory *picture_loader_frame(PictureLoader *loader, const FrameRequest *request,
                                GError **error) {
  LOCKED(loader);
  if (!loader->has_layout || !picture_layout_equal(&loader->layout, request->layout)) {
    loader->has_layout = TRUE;
    loader->layout = *request->layout;
    g_clear_pointer(&loader->pixels, gst_memory_unref);
    g_cond_broadcast(&loader->changed);
  }
  /* With no clock to keep up with, the frame after setting the location has the new picture. */
  for (guint64 awaited = loader->requested; !request->is_live && loader->served < awaited;) {
    if (g_atomic_int_get(request->interrupted))
      return NULL;
    g_cond_wait(&loader->changed, &loader->lock);
  }
  if (!loader->pixels)
    render_current(loader, request, error);
  return loader->pixels ? gst_memory_ref(loader->pixels) : NULL;
}

GstMemory *picture_loader_refresh(PictureLoader *loader) {
  LOCKED(loader);
  return gst_memory_ref(loader->pixels);
}
