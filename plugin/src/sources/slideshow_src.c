/* slideshowsrc: pictures one after another, each for an exact number of frames.
 *
 *   gst-launch-1.0 slideshowsrc slides="50:a.png;75:b.jpg" crossfade=10 ! videoconvert !
 *     autovideosink
 */
#include "slideshow_src.h"
#include "common/crossfade.h"
#include "common/log.h"
#include "deck.h"
#include "drawing/slide_texts.h"
#include "picture/failure.h"
#include "show.h"
#include "zoom.h"

#define DEFAULT_SLIDE_FRAMES (5 * DEFAULT_FPS)

struct _GstSlideshowSrc {
  GstpipeStillSrc parent;

  Show show; /* under the object lock */

  gdouble zoom;
  Schedule *schedule;
  Deck *deck;
  SlideTexts *texts;
  const gchar *shown, *fading_to; /* as last logged; the schedule owns them */
};

G_DEFINE_TYPE(GstSlideshowSrc, gstpipe_slideshow_src, GSTPIPE_TYPE_STILL_SRC)

enum {
  PROP_SLIDES = 1,
  PROP_CROSSFADE,
  PROP_LOOP,
  PROP_FIT,
  PROP_FOLDER,
  PROP_SLIDE_FRAMES,
  PROP_ZOOM
};

static gboolean open_show(GstpipeStillSrc *src, StillContent *content, GError **error) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(src);
  guint64 max_pixels = gstpipe_still_src_max_pixels(src);
  GST_OBJECT_LOCK(self);
  Show show = self->show;
  g_autofree gchar *slides = g_strdup(show.slides), *folder = g_strdup(show.folder);
  GST_OBJECT_UNLOCK(self);
  show.slides = slides;
  show.folder = folder;
  self->zoom = show.zoom;
  g_autoptr(Schedule) schedule = show_schedule(&show, GST_ELEMENT(self), max_pixels, error);
  if (!schedule)
    return FALSE;
  g_autoptr(Picture) first = picture_open(schedule_scene(schedule, 0).path, max_pixels, error);
  if (!first)
    return FALSE;
  *content = (StillContent){picture_shape(first), schedule->loop ? ENDLESS : schedule->frames};
  log_info(self, "Checked %u slides, %" G_GUINT64_FORMAT " frames in all", schedule->slides->len,
           schedule->frames);
  self->shown = self->fading_to = NULL;
  self->schedule = g_steal_pointer(&schedule);
  self->texts = slide_texts_new(GST_ELEMENT(self));
  return TRUE;
}

static void close_show(GstpipeStillSrc *src) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(src);
  deck_clear(self->deck);
  g_clear_pointer(&self->texts, slide_texts_free);
  g_clear_pointer(&self->schedule, schedule_free);
}

static void log_scene(GstSlideshowSrc *self, const Scene *scene, guint64 frame) {
  if (scene->path == self->shown && scene->fade_to == self->fading_to)
    return;
  self->shown = scene->path;
  self->fading_to = scene->fade_to;
  if (scene->fade_to)
    log_info(self, "Fading to \"%s\" at frame %" G_GUINT64_FORMAT, scene->fade_to, frame);
  else
    log_info(self, "Showing \"%s\" at frame %" G_GUINT64_FORMAT, scene->path, frame);
}

static GstBuffer *wrap(GstMemory *pixels) {
  GstBuffer *buffer = gst_buffer_new();
  gst_buffer_append_memory(buffer, gst_memory_ref(pixels));
  return buffer;
}

static GstMemory *blend(GstMemory *going, GstMemory *coming, gdouble share, gboolean still,
                        FrameRequest *request, GError **error) {
  g_autoptr(GstBuffer) from = wrap(going), to = wrap(coming);
  g_autoptr(GstBuffer) mixed = crossfade_mix(&request->layout->video, from, to, share, still);
  if (!mixed) {
    fail_out_of_memory(error);
    g_prefix_error(error, "Cannot blend two pictures: ");
    return NULL;
  }
  request->flags = GST_BUFFER_FLAGS(mixed) & FRAME_FLAG_FADING;
  return gst_buffer_get_memory(mixed, 0);
}

/* A slide as it looks in the requested frame, which is one of those in which it is `seen`. */
static GstMemory *slide_frame(GstSlideshowSrc *self, const gchar *path, const gchar *text,
                              FrameSpan seen, const FrameRequest *request, GError **error) {
  g_autoptr(GstMemory) pixels = deck_get(self->deck, path, request->interrupted, error);
  gdouble progress = zoom_progress(seen, request->span.first);
  g_autoptr(GstMemory) zoomed =
      pixels ? zoom_frame(self->zoom, progress, pixels, request, error) : NULL;
  return zoomed ? slide_texts_draw(self->texts, text, zoomed, &request->layout->video, error)
                : NULL;
}

static GstMemory *frame(GstpipeStillSrc *src, FrameRequest *request, GError **error) {
  GstSlideshowSrc *self = (GstSlideshowSrc *)src;
  PictureLayout layout = zoom_prepare(self->zoom, request);
  FrameSpan *span = &request->span;
  Scene scene = schedule_scene(self->schedule, request->reversed ? span->end - 1 : span->first);
  *span = (FrameSpan){MAX(span->first, scene.span.first), MIN(span->end, scene.span.end)};
  log_scene(self, &scene, span->first);
  if (span->first == scene.span.first)
    request->flags = FRAME_FLAG_NEW_SCENE;

  const gchar *wanted[DECK_SIZE] = {scene.path, scene.fade_to,
                                    request->reversed ? scene.previous : scene.next};
  deck_keep(self->deck, wanted, &layout, gstpipe_still_src_max_pixels(src));
  g_autoptr(GstMemory) pixels =
      slide_frame(self, scene.path, scene.text, scene.seen, request, error);
  if (!pixels || !scene.fade_to)
    return g_steal_pointer(&pixels);
  g_autoptr(GstMemory) coming =
      slide_frame(self, scene.fade_to, scene.text_next, scene.seen_next, request, error);
  return coming ? blend(pixels, coming, scene.amount, self->zoom == NO_ZOOM, request, error) : NULL;
}

static void interrupt(GstpipeStillSrc *src) {
  deck_interrupt(GSTPIPE_SLIDESHOW_SRC(src)->deck);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(object);
  if (id == PROP_FIT) {
    gstpipe_still_src_set_fit(&self->parent, g_value_get_enum(value));
    return;
  }
  GST_OBJECT_LOCK(self);
  switch (id) {
  case PROP_SLIDES:
    property_set_string(&self->show.slides, value);
    break;
  case PROP_FOLDER:
    property_set_string(&self->show.folder, value);
    break;
  case PROP_SLIDE_FRAMES:
    self->show.slide_frames = g_value_get_double(value);
    break;
  case PROP_ZOOM:
    self->show.zoom = g_value_get_double(value);
    break;
  case PROP_CROSSFADE:
    self->show.crossfade = g_value_get_uint(value);
    break;
  case PROP_LOOP:
    self->show.loop = g_value_get_boolean(value);
    break;
  }
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(object);
  if (id == PROP_FIT) {
    g_value_set_enum(value, gstpipe_still_src_get_fit(&self->parent));
    return;
  }
  GST_OBJECT_LOCK(self);
  switch (id) {
  case PROP_SLIDES:
    g_value_set_string(value, self->show.slides);
    break;
  case PROP_FOLDER:
    g_value_set_string(value, self->show.folder);
    break;
  case PROP_SLIDE_FRAMES:
    g_value_set_double(value, self->show.slide_frames);
    break;
  case PROP_ZOOM:
    g_value_set_double(value, self->show.zoom);
    break;
  case PROP_CROSSFADE:
    g_value_set_uint(value, self->show.crossfade);
    break;
  case PROP_LOOP:
    g_value_set_boolean(value, self->show.loop);
    break;
  }
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(object);
  g_free(self->show.slides);
  g_free(self->show.folder);
  deck_free(self->deck);
  G_OBJECT_CLASS(gstpipe_slideshow_src_parent_class)->finalize(object);
}

static void gstpipe_slideshow_src_init(GstSlideshowSrc *self) {
  self->show = (Show){.slide_frames = DEFAULT_SLIDE_FRAMES, .zoom = NO_ZOOM};
  self->deck = deck_new(GST_ELEMENT(self));
  gstpipe_still_src_set_fit(&self->parent, PICTURE_FIT_CONTAIN);
}

static void gstpipe_slideshow_src_class_init(GstSlideshowSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_SLIDES,
      g_param_spec_string("slides", "Slides",
                          "FRAMES:PATH entries joined by \";\", with PATH percent-encoded", NULL,
                          PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_CROSSFADE,
      g_param_spec_uint("crossfade", "Crossfade",
                        "Frames to mix around each change of slide, without adding to the length",
                        0, G_MAXUINT, 0, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(object, PROP_LOOP,
                                  g_param_spec_boolean("loop", "Loop",
                                                       "Start again after the last slide", FALSE,
                                                       PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(object, PROP_FIT, still_settings_fit_spec(PICTURE_FIT_CONTAIN));
  g_object_class_install_property(
      object, PROP_FOLDER,
      g_param_spec_string("folder", "Folder", "Show this folder's pictures, in place of slides",
                          NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_SLIDE_FRAMES,
      g_param_spec_double("slide-frames", "Frames a slide",
                          "How long each picture of the folder is shown, on average", 1,
                          G_MAXUINT32, DEFAULT_SLIDE_FRAMES, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(object, PROP_ZOOM, zoom_spec());
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Slideshow source",
                                        "Source/Video", "Plays pictures in turn as video",
                                        "gstpipe");

  GstpipeStillSrcClass *still = GSTPIPE_STILL_SRC_CLASS(class);
  still->open = open_show;
  still->close = close_show;
  still->frame = frame;
  still->interrupt = interrupt;
}
