/* drawtext draws plain text over video, with Pango.
 *
 *   gst-launch-1.0 videotestsrc ! drawtext text="Q&A" font-desc="Sans 18" background=0xaa000000 \
 *     start=1000000000 end=4000000000 fade=300000000 ! autovideosink
 *
 * Every property can be changed while it plays. */
#include "draw_text.h"

#include "common/properties.h"

struct _GstDrawText {
  GstpipeLettering parent;
  gchar *text; /* Under the object lock. */
};

G_DEFINE_TYPE(GstDrawText, draw_text, lettering_get_type())

static gboolean write_text(GstpipeLettering *lettering, G_GNUC_UNUSED const Moment *moment,
                           GString *markup, G_GNUC_UNUSED Sight *sight) {
  GstDrawText *self = GST_DRAW_TEXT(lettering);
  GST_OBJECT_LOCK(self);
  if (self->text)
    markup_append_text(markup, self->text, -1);
  GST_OBJECT_UNLOCK(self);
  return TRUE;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  property_set_string(&GST_DRAW_TEXT(object)->text, value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  const gchar *text = GST_DRAW_TEXT(object)->text;
  g_value_set_string(value, text ? text : "");
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  g_free(GST_DRAW_TEXT(object)->text);
  G_OBJECT_CLASS(draw_text_parent_class)->finalize(object);
}

static void draw_text_class_init(GstDrawTextClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(object, 1,
                                  g_param_spec_string("text", "Text",
                                                      "What to draw. It is never markup", "",
                                                      PROPERTY_WHILE_PLAYING));
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Text", "Filter/Effect/Video",
                                        "Draws plain text over video", "gstpipe");
  GSTPIPE_LETTERING_CLASS(class)->write = write_text;
}

static void draw_text_init(G_GNUC_UNUSED GstDrawText *self) {}
