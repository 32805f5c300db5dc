/* drawcountdown draws the time that is left, as 4:59 or 1:04:59, and then stays at 0:00.
 *
 *   gst-launch-1.0 videotestsrc ! drawcountdown duration=300000000000 ! autovideosink
 *
 * It counts from its `start`. */
#include "draw_countdown.h"

#include "common/properties.h"

struct _GstDrawCountdown {
  GstpipeLettering parent;
  GstClockTime duration; /* Under the object lock. */
};

G_DEFINE_TYPE(GstDrawCountdown, draw_countdown, lettering_get_type())

static gboolean write_time_left(GstpipeLettering *lettering, const Moment *moment, GString *markup,
                                Sight *sight) {
  GST_OBJECT_LOCK(lettering);
  GstClockTime zero = moment->start + GST_DRAW_COUNTDOWN(lettering)->duration;
  GST_OBJECT_UNLOCK(lettering);
  GstClockTime left = zero - CLAMP(moment->time, moment->start, zero);
  guint64 seconds = (left + GST_SECOND - 1) / GST_SECOND;
  if (seconds >= 3600)
    g_string_append_printf(markup, "%u:%02u", (guint)(seconds / 3600), (guint)(seconds / 60 % 60));
  else
    g_string_append_printf(markup, "%u", (guint)(seconds / 60));
  g_string_append_printf(markup, ":%02u", (guint)(seconds % 60));
  if (seconds > 0)
    sight->next = zero - (seconds - 1) * GST_SECOND;
  return TRUE;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  GST_DRAW_COUNTDOWN(object)->duration = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_uint64(value, GST_DRAW_COUNTDOWN(object)->duration);
  GST_OBJECT_UNLOCK(object);
}

static void draw_countdown_class_init(GstDrawCountdownClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(object, 1,
                                  g_param_spec_uint64("duration", "Duration",
                                                      "The nanoseconds that are left at its start",
                                                      0, G_MAXINT64, 0, PROPERTY_WHILE_PLAYING));
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Countdown",
                                        "Filter/Effect/Video",
                                        "Draws the time that is left over video", "gstpipe");
  GSTPIPE_LETTERING_CLASS(class)->write = write_time_left;
}

static void draw_countdown_init(G_GNUC_UNUSED GstDrawCountdown *self) {}
