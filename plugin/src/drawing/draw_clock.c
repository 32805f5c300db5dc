/* drawclock draws the local time of day.
 *
 *   gst-launch-1.0 videotestsrc is-live=true ! drawclock format="%a %H:%M" ! autovideosink
 *
 * On live video it is the time of each frame. Other video is taken to start now, and the clock goes
 * at its pace, however fast it is made. */
#include "draw_clock.h"

#include "common/log.h"
#include "common/properties.h"

#define DEFAULT_FORMAT "%H:%M:%S"
/* A live clock that is off by this much is set again. Less would only make it stutter. */
#define TOLERANCE (100 * GST_MSECOND)

enum { PROP_FORMAT = 1, PROP_PACED };

struct _GstDrawClock {
  GstpipeLettering parent;

  /* Under the object lock. */
  gchar *format;
  gboolean paced;

  /* The streaming thread's: the time of day at which the video started, or 0. */
  GstClockTimeDiff epoch;
};

G_DEFINE_TYPE(GstDrawClock, draw_clock, lettering_get_type())

static void set_clock(GstDrawClock *self, const Moment *moment, gboolean follows) {
  GstClockTimeDiff real = g_get_real_time() * GST_USECOND;
  if (follows && GST_CLOCK_TIME_IS_VALID(moment->now)) {
    GstClockTimeDiff epoch = real - (GstClockTimeDiff)moment->now;
    if (ABS(epoch - self->epoch) < TOLERANCE)
      return;
    log_debug(self, "Set by the system's clock at %" GST_TIME_FORMAT, GST_TIME_ARGS(moment->now));
    self->epoch = epoch;
  } else if (self->epoch == 0) {
    self->epoch = real - real % GST_SECOND;
  }
}

static gboolean write_time(GstpipeLettering *lettering, const Moment *moment, GString *markup,
                           Sight *sight) {
  GstDrawClock *self = GST_DRAW_CLOCK(lettering);
  gboolean is_first = self->epoch == 0;
  GST_OBJECT_LOCK(self);
  g_autofree gchar *format = g_utf8_make_valid(self->format ? self->format : DEFAULT_FORMAT, -1);
  gboolean follows = moment->is_live || self->paced;
  GST_OBJECT_UNLOCK(self);
  set_clock(self, moment, follows);

  GstClockTime real = self->epoch + moment->time;
  g_autoptr(GDateTime) date = g_date_time_new_from_unix_local(real / GST_SECOND);
  g_autofree gchar *text = g_date_time_format(date, format);
  if (!text && is_first) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS,
                      ("\"%s\" is no format for a clock. Use the codes of strftime, as in "
                       "%%H:%%M:%%S, and %%%% for a percent sign.",
                       format),
                      (NULL));
    return FALSE;
  }
  markup_append_text(markup, text ? text : format, -1);
  sight->next = moment->time + GST_SECOND - real % GST_SECOND;
  return TRUE;
}

static gboolean stop(GstBaseTransform *base) {
  GST_DRAW_CLOCK(base)->epoch = 0;
  return GST_BASE_TRANSFORM_CLASS(draw_clock_parent_class)->stop(base);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  if (id == PROP_FORMAT)
    property_set_string(&GST_DRAW_CLOCK(object)->format, value);
  else
    GST_DRAW_CLOCK(object)->paced = g_value_get_boolean(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  if (id == PROP_FORMAT)
    g_value_set_string(value, GST_DRAW_CLOCK(object)->format);
  else
    g_value_set_boolean(value, GST_DRAW_CLOCK(object)->paced);
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  g_free(GST_DRAW_CLOCK(object)->format);
  G_OBJECT_CLASS(draw_clock_parent_class)->finalize(object);
}

static void draw_clock_class_init(GstDrawClockClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(object, PROP_FORMAT,
                                  g_param_spec_string("format", "Format",
                                                      "What to draw, with the codes of strftime",
                                                      DEFAULT_FORMAT, PROPERTY_WHILE_PLAYING));
  g_object_class_install_property(
      object, PROP_PACED,
      g_param_spec_boolean("paced", "Paced",
                           "A sink shows each frame at its time, so treat the video as live", FALSE,
                           PROPERTY_WHILE_PLAYING));
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Clock", "Filter/Effect/Video",
                                        "Draws the time of day over video", "gstpipe");
  GST_BASE_TRANSFORM_CLASS(class)->stop = stop;
  GSTPIPE_LETTERING_CLASS(class)->write = write_time;
}

static void draw_clock_init(GstDrawClock *self) {
  self->format = g_strdup(DEFAULT_FORMAT);
}
