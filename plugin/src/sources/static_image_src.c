/* staticimagesrc: a picture as video. It decodes, scales and converts once, and every
 * buffer shares that memory.
 *
 *   gst-launch-1.0 staticimagesrc location=slate.png fps=30/1 ! videoconvert ! autovideosink
 */
#include "static_image_src.h"
#include "picture_loader.h"
#include "zoom.h"

#include <math.h>

/* How long an endless stream takes to zoom one way, before it turns back. */
#define SWING_SECONDS 10

struct _GstStaticImageSrc {
  GstpipeStillSrc parent;
  PictureLoader *loader;
  gdouble zoom;        /* under the object lock */
  gdouble zoom_in_use; /* the streaming thread's */
};

G_DEFINE_TYPE(GstStaticImageSrc, gstpipe_static_image_src, GSTPIPE_TYPE_STILL_SRC)

enum { PROP_LOCATION = 1, PROP_FIT, PROP_WATCH, PROP_ZOOM };

static PictureLoader *loader_of(gpointer self) {
  return ((GstStaticImageSrc *)self)->loader;
}

static gboolean open_image(GstpipeStillSrc *src, StillContent *content, GError **error) {
  GstStaticImageSrc *self = GSTPIPE_STATIC_IMAGE_SRC(src);
  GST_OBJECT_LOCK(self);
  self->zoom_in_use = self->zoom;
  GST_OBJECT_UNLOCK(self);
  content->frames = ENDLESS;
  return picture_loader_open(loader_of(src), &content->shape, error);
}

static void close_image(GstpipeStillSrc *src) {
  picture_loader_close(loader_of(src));
}

static gdouble progress_of(const FrameRequest *request) {
  const GstVideoInfo *video = &request->layout->video;
  if (request->length != ENDLESS)
    return zoom_progress((FrameSpan){0, request->length}, request->span.first);
  gdouble seconds = video->fps_n ? (gdouble)request->span.first * video->fps_d / video->fps_n : 0;
  return (1 - cos(G_PI * seconds / SWING_SECONDS)) / 2;
}

static GstMemory *frame(GstpipeStillSrc *src, FrameRequest *request, GError **error) {
  gdouble zoom = ((GstStaticImageSrc *)src)->zoom_in_use;
  if (zoom == NO_ZOOM)
    return picture_loader_frame(loader_of(src), request, error);
  PictureLayout layout = zoom_prepare(zoom, request);
  FrameRequest for_plate = *request;
  for_plate.layout = &layout;
  g_autoptr(GstMemory) plate = picture_loader_frame(loader_of(src), &for_plate, error);
  return plate ? zoom_frame(zoom, progress_of(request), plate, request, error) : NULL;
}

static GstMemory *refresh(GstpipeStillSrc *src) {
  gboolean zooms = ((GstStaticImageSrc *)src)->zoom_in_use != NO_ZOOM;
  return zooms ? NULL : picture_loader_refresh(loader_of(src));
}

static void interrupt(GstpipeStillSrc *src) {
  picture_loader_interrupt(loader_of(src));
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstStaticImageSrc *self = GSTPIPE_STATIC_IMAGE_SRC(object);
  switch (id) {
  case PROP_LOCATION:
    picture_loader_set_location(self->loader, g_value_get_string(value));
    break;
  case PROP_FIT:
    gstpipe_still_src_set_fit(&self->parent, g_value_get_enum(value));
    break;
  case PROP_WATCH:
    picture_loader_set_watch(self->loader, g_value_get_boolean(value));
    break;
  case PROP_ZOOM:
    GST_OBJECT_LOCK(self);
    self->zoom = g_value_get_double(value);
    GST_OBJECT_UNLOCK(self);
    break;
  }
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstStaticImageSrc *self = GSTPIPE_STATIC_IMAGE_SRC(object);
  switch (id) {
  case PROP_LOCATION:
    g_value_take_string(value, picture_loader_dup_location(self->loader));
    break;
  case PROP_FIT:
    g_value_set_enum(value, gstpipe_still_src_get_fit(&self->parent));
    break;
  case PROP_WATCH:
    g_value_set_boolean(value, picture_loader_get_watch(self->loader));
    break;
  case PROP_ZOOM:
    GST_OBJECT_LOCK(self);
    g_value_set_double(value, self->zoom);
    GST_OBJECT_UNLOCK(self);
    break;
  }
}

static void finalize(GObject *object) {
  picture_loader_free(loader_of(object));
  G_OBJECT_CLASS(gstpipe_static_image_src_parent_class)->finalize(object);
}

static void gstpipe_static_image_src_init(GstStaticImageSrc *self) {
  self->zoom = NO_ZOOM;
  self->loader = picture_loader_new(&self->parent);
  gstpipe_still_src_set_fit(&self->parent, PICTURE_FIT_STRETCH);
}

static void gstpipe_static_image_src_class_init(GstStaticImageSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_LOCATION,
      g_param_spec_string("location", "Location",
                          "The picture file. Setting it while playing swaps the picture", NULL,
                          PROPERTY_WHILE_PLAYING));
  g_object_class_install_property(object, PROP_FIT, still_settings_fit_spec(PICTURE_FIT_STRETCH));
  g_object_class_install_property(object, PROP_WATCH,
                                  g_param_spec_boolean("watch", "Watch",
                                                       "Swap the picture when the file changes",
                                                       FALSE, PROPERTY_WHILE_PLAYING));
  g_object_class_install_property(object, PROP_ZOOM, zoom_spec());
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Still image source",
                                        "Source/Video", "Plays a picture as video", "gstpipe");

  GstpipeStillSrcClass *still = GSTPIPE_STILL_SRC_CLASS(class);
  still->open = open_image;
  still->close = close_image;
  still->frame = frame;
  still->refresh = refresh;
  still->interrupt = interrupt;
}
