/* slideshowsrc: PNG and JPEG files one after another, each for an exact number of frames.
 *
 *   gst-launch-1.0 slideshowsrc slides="50:a.png;75:b.jpg" crossfade=10 ! videoconvert !
 *     autovideosink
 */
#include "slideshow_src.h"
#include "common/crossfade.h"
#include "common/log.h"
#include "deck.h"
#include "picture/failure.h"
#include "schedule.h"

#define MAX_FAULTS_LISTED 10

struct _GstSlideshowSrc {
  GstpipeStillSrc parent;

  /* Under the object lock. */
  gchar *slides;
  guint crossfade;
  gboolean loop;

  Schedule *schedule;
  Deck *deck;
  const gchar *shown, *fading_to; /* as last logged; the schedule owns them */
};

G_DEFINE_TYPE(GstSlideshowSrc, gstpipe_slideshow_src, GSTPIPE_TYPE_STILL_SRC)

enum { PROP_SLIDES = 1, PROP_CROSSFADE, PROP_LOOP, PROP_FIT };

/* One error lists the faults, a line each, so that they can all be mended in one go. */
static gboolean check_slides(const Schedule *schedule, guint64 max_pixels, GError **error) {
  g_autoptr(GHashTable) checked = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GString) message = g_string_new(NULL);
  g_autoptr(GError) first = NULL;
  guint faults = 0;
  for (guint i = 0; i < schedule->slides->len; i++) {
    gchar *path = g_array_index(schedule->slides, Slide, i).path;
    g_autoptr(GError) fault = NULL;
    if (!g_hash_table_add(checked, path) || picture_check(path, max_pixels, NULL, &fault))
      continue;
    if (++faults <= MAX_FAULTS_LISTED)
      g_string_append_printf(message, "%s%s", first ? "\n" : "", fault->message);
    if (!first)
      first = g_steal_pointer(&fault);
  }
  if (faults > MAX_FAULTS_LISTED)
    g_string_append_printf(message, "\nAnd %u more.", faults - MAX_FAULTS_LISTED);
  if (first)
    g_set_error_literal(error, first->domain, first->code, message->str);
  return faults == 0;
}

static gboolean open_show(GstpipeStillSrc *src, StillContent *content, GError **error) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(src);
  guint64 max_pixels = gstpipe_still_src_max_pixels(src);
  GST_OBJECT_LOCK(self);
  g_autoptr(Schedule) schedule = schedule_parse(self->slides, self->crossfade, self->loop, error);
  GST_OBJECT_UNLOCK(self);
  if (!schedule || !check_slides(schedule, max_pixels, error))
    return FALSE;
  g_autoptr(Picture) first = picture_open(schedule_scene(schedule, 0).path, max_pixels, error);
  if (!first)
    return FALSE;
  *content = (StillContent){picture_shape(first), schedule->loop ? ENDLESS : schedule->frames};
  log_info(self, "Checked %u slides, %" G_GUINT64_FORMAT " frames in all", schedule->slides->len,
           schedule->frames);
  self->shown = self->fading_to = NULL;
  self->schedule = g_steal_pointer(&schedule);
  return TRUE;
}

static void close_show(GstpipeStillSrc *src) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(src);
  deck_clear(self->deck);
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

static GstMemory *blend(GstMemory *going, GstMemory *coming, gdouble share, FrameRequest *request,
                        GError **error) {
  g_autoptr(GstBuffer) from = wrap(going), to = wrap(coming);
  g_autoptr(GstBuffer) mixed = crossfade_mix(&request->layout->video, from, to, share, TRUE);
  if (!mixed) {
    fail_out_of_memory(error);
    g_prefix_error(error, "Cannot blend two pictures: ");
    return NULL;
  }
  request->flags = GST_BUFFER_FLAGS(mixed) & FRAME_FLAG_FADING;
  return gst_buffer_get_memory(mixed, 0);
}

static GstMemory *frame(GstpipeStillSrc *src, FrameRequest *request, GError **error) {
  GstSlideshowSrc *self = (GstSlideshowSrc *)src;
  FrameSpan *span = &request->span;
  Scene scene = schedule_scene(self->schedule, request->reversed ? span->end - 1 : span->first);
  *span = (FrameSpan){MAX(span->first, scene.span.first), MIN(span->end, scene.span.end)};
  log_scene(self, &scene, span->first);
  if (span->first == scene.span.first)
    request->flags = FRAME_FLAG_NEW_SCENE;

  const gchar *wanted[DECK_SIZE] = {scene.path, scene.fade_to,
                                    request->reversed ? scene.previous : scene.next};
  deck_keep(self->deck, wanted, request->layout, gstpipe_still_src_max_pixels(src));
  g_autoptr(GstMemory) pixels = deck_get(self->deck, scene.path, request->interrupted, error);
  if (!pixels || !scene.fade_to)
    return g_steal_pointer(&pixels);
  g_autoptr(GstMemory) coming = deck_get(self->deck, scene.fade_to, request->interrupted, error);
  return coming ? blend(pixels, coming, scene.amount, request, error) : NULL;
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
    property_set_string(&self->slides, value);
    break;
  case PROP_CROSSFADE:
    self->crossfade = g_value_get_uint(value);
    break;
  case PROP_LOOP:
    self->loop = g_value_get_boolean(value);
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
    g_value_set_string(value, self->slides);
    break;
  case PROP_CROSSFADE:
    g_value_set_uint(value, self->crossfade);
    break;
  case PROP_LOOP:
    g_value_set_boolean(value, self->loop);
    break;
  }
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstSlideshowSrc *self = GSTPIPE_SLIDESHOW_SRC(object);
  g_free(self->slides);
  deck_free(self->deck);
  G_OBJECT_CLASS(gstpipe_slideshow_src_parent_class)->finalize(object);
}

static void gstpipe_slideshow_src_init(GstSlideshowSrc *self) {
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
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Slideshow source",
                                        "Source/Video", "Plays PNG and JPEG files in turn as video",
                                        "gstpipe");

  GstpipeStillSrcClass *still = GSTPIPE_STILL_SRC_CLASS(class);
  still->open = open_show;
  still->close = close_show;
  still->frame = frame;
  still->interrupt = interrupt;
}
