/* drawsubtitles draws the cues of an SRT or WebVTT file over video.
 *
 *   gst-launch-1.0 videotestsrc ! drawsubtitles location=film.srt font-desc="Sans 18" !
 * autovideosink
 *
 * Cues that overlap are stacked, the earliest on top. `fade` is that of each cue. */
#include "draw_subtitles.h"

#include "common/element.h"
#include "common/log.h"
#include "common/properties.h"
#include "subtitles/cues.h"

enum { PROP_LOCATION = 1, PROP_SKIP };

struct _GstDrawSubtitles {
  GstpipeLettering parent;

  /* Under the object lock. */
  gchar *location;
  gboolean reload;
  GstClockTime skip;

  GArray *cues; /* The streaming thread's. */
};

G_DEFINE_TYPE(GstDrawSubtitles, draw_subtitles, lettering_get_type())

/* A bad file is an error at first, and later a warning that keeps the last good one. */
static gboolean refresh(GstDrawSubtitles *self) {
  GST_OBJECT_LOCK(self);
  gboolean reload = self->reload || !self->cues;
  g_autofree gchar *location = reload ? g_strdup(self->location ? self->location : "") : NULL;
  self->reload = FALSE;
  GST_OBJECT_UNLOCK(self);
  if (!reload)
    return TRUE;

  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
  GArray *cues = cues_load(location, warnings, &error);
  if (!cues) {
    element_post(self, self->cues ? GST_MESSAGE_WARNING : GST_MESSAGE_ERROR, error);
    return self->cues != NULL;
  }
  log_info(self, "Read %u cues from \"%s\"", cues->len, location);
  for (guint i = 0; i < warnings->len; i++)
    GST_ELEMENT_WARNING(self, STREAM, DECODE, ("%s", (gchar *)warnings->pdata[i]), (NULL));
  g_clear_pointer(&self->cues, g_array_unref);
  self->cues = cues;
  return TRUE;
}

static gboolean write_cues(GstpipeLettering *lettering, const Moment *moment, GString *markup,
                           Sight *sight) {
  GstDrawSubtitles *self = GST_DRAW_SUBTITLES(lettering);
  if (!refresh(self))
    return FALSE;
  GST_OBJECT_LOCK(self);
  GstClockTime skip = self->skip;
  GST_OBJECT_UNLOCK(self);
  for (guint i = 0; i < self->cues->len; i++) {
    const Cue *cue = &g_array_index(self->cues, Cue, i);
    GstClockTime start = MAX(cue->start, skip) - skip, end = MAX(cue->end, skip) - skip;
    if (start > moment->time) {
      sight->next = MIN(sight->next, start);
      break;
    }
    if (end <= moment->time)
      continue;
    if (markup->len == 0)
      sight->from = sight->until = start;
    else
      g_string_append_c(markup, '\n');
    g_string_append(markup, cue->markup);
    sight->until = MAX(sight->until, end);
    sight->next = MIN(sight->next, end);
  }
  return TRUE;
}

static gboolean stop(GstBaseTransform *base) {
  g_clear_pointer(&GST_DRAW_SUBTITLES(base)->cues, g_array_unref);
  return GST_BASE_TRANSFORM_CLASS(draw_subtitles_parent_class)->stop(base);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstDrawSubtitles *self = GST_DRAW_SUBTITLES(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION)
    property_set_string(&self->location, value);
  else
    self->skip = g_value_get_uint64(value);
  self->reload |= id == PROP_LOCATION;
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  if (id == PROP_LOCATION)
    g_value_set_string(value, GST_DRAW_SUBTITLES(object)->location);
  else
    g_value_set_uint64(value, GST_DRAW_SUBTITLES(object)->skip);
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  g_free(GST_DRAW_SUBTITLES(object)->location);
  G_OBJECT_CLASS(draw_subtitles_parent_class)->finalize(object);
}

static void draw_subtitles_class_init(GstDrawSubtitlesClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(object, PROP_LOCATION,
                                  g_param_spec_string("location", "Location",
                                                      "The SRT or WebVTT file", NULL,
                                                      PROPERTY_WHILE_PLAYING));
  g_object_class_install_property(
      object, PROP_SKIP,
      g_param_spec_uint64("skip", "Skip", "The nanoseconds of the file that lie before the video",
                          0, G_MAXINT64, 0, PROPERTY_WHILE_PLAYING));
  gst_element_class_set_static_metadata(
      GST_ELEMENT_CLASS(class), "Subtitles", "Filter/Effect/Video",
      "Draws the cues of an SRT or WebVTT file over video", "gstpipe");
  GST_BASE_TRANSFORM_CLASS(class)->stop = stop;
  GSTPIPE_LETTERING_CLASS(class)->write = write_cues;
}

static void draw_subtitles_init(G_GNUC_UNUSED GstDrawSubtitles *self) {}
