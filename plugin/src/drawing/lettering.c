#include "lettering.h"

#include "common/element.h"
#include "common/log.h"

#include <math.h>

enum { PROP_TEXT_X = 1, PROP_TEXT_Y, PROP_TEXT_WIDTH, PROP_TEXT_HEIGHT, PROP_STYLE };

typedef struct {
  /* Under the object lock. */
  TextStyle wanted;
  gboolean changed;
  Area ink;

  /* The streaming thread's. */
  TextStyle style;
  Typesetter *typesetter;
  gchar *markup;
  Stamp *stamp;
  gboolean has_drawn;
} GstpipeLetteringPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(GstpipeLettering, lettering, drawing_get_type())

static GstpipeLetteringPrivate *private_of(gpointer self) {
  return lettering_get_instance_private(self);
}

/* Says whether the style has changed. */
static gboolean follow_style(GstpipeLettering *self) {
  GstpipeLetteringPrivate *priv = private_of(self);
  GST_OBJECT_LOCK(self);
  gboolean changed = priv->changed;
  if (changed)
    text_style_copy(&priv->style, &priv->wanted);
  priv->changed = FALSE;
  GST_OBJECT_UNLOCK(self);
  return changed;
}

/* A failure is an error at first, and later a warning that keeps the last text. */
static gboolean look(GstpipeDrawing *drawing, const Moment *moment, Sight *sight) {
  GstpipeLettering *self = GSTPIPE_LETTERING(drawing);
  GstpipeLetteringPrivate *priv = private_of(self);
  if (!priv->has_drawn)
    log_info(self, "Drawing text on %dx%d %s", moment->video->width, moment->video->height,
             GST_VIDEO_INFO_NAME(moment->video));
  g_autoptr(GString) markup = g_string_new(NULL);
  if (!GSTPIPE_LETTERING_GET_CLASS(self)->write(self, moment, markup, sight))
    return FALSE;
  if (follow_style(self) || g_strcmp0(markup->str, priv->markup) != 0) {
    g_free(priv->markup);
    priv->markup = g_strdup(markup->str);
    g_autoptr(GError) error = NULL;
    Area ink = priv->ink;
    Stamp *stamp =
        typesetter_set(priv->typesetter, priv->markup, &priv->style, moment->video, &ink, &error);
    GST_OBJECT_LOCK(self);
    priv->ink = ink;
    GST_OBJECT_UNLOCK(self);
    if (error) {
      element_post(self, priv->has_drawn ? GST_MESSAGE_WARNING : GST_MESSAGE_ERROR, error);
    } else {
      g_clear_pointer(&priv->stamp, stamp_free);
      priv->stamp = stamp;
      priv->has_drawn = TRUE;
    }
  }
  sight->stamp = priv->stamp;
  return priv->has_drawn;
}

static gboolean set_info(GstVideoFilter *filter, G_GNUC_UNUSED GstCaps *in_caps,
                         G_GNUC_UNUSED GstVideoInfo *in, G_GNUC_UNUSED GstCaps *out_caps,
                         G_GNUC_UNUSED GstVideoInfo *out) {
  g_clear_pointer(&private_of(filter)->stamp, stamp_free);
  g_clear_pointer(&private_of(filter)->markup, g_free);
  return TRUE;
}

static gboolean start(GstBaseTransform *base) {
  GstpipeLetteringPrivate *priv = private_of(base);
  GST_OBJECT_LOCK(base);
  priv->wanted.homex = priv->wanted.deltax;
  priv->wanted.homey = priv->wanted.deltay;
  priv->changed = TRUE;
  GST_OBJECT_UNLOCK(base);
  priv->has_drawn = FALSE;
  priv->typesetter = typesetter_new(GST_ELEMENT(base));
  return TRUE;
}

static gboolean stop(GstBaseTransform *base) {
  GstpipeLetteringPrivate *priv = private_of(base);
  g_clear_pointer(&priv->stamp, stamp_free);
  g_clear_pointer(&priv->markup, g_free);
  g_clear_pointer(&priv->typesetter, typesetter_free);
  text_style_clear(&priv->style);
  return GST_BASE_TRANSFORM_CLASS(lettering_parent_class)->stop(base);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  text_style_set(&private_of(object)->wanted, id - PROP_STYLE, value);
  private_of(object)->changed = TRUE;
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstpipeLetteringPrivate *priv = private_of(object);
  GST_OBJECT_LOCK(object);
  gdouble sides[] = {0, priv->ink.x, priv->ink.y, priv->ink.width, priv->ink.height};
  if (id >= PROP_STYLE)
    text_style_get(&priv->wanted, id - PROP_STYLE, value);
  else if (id <= PROP_TEXT_Y)
    g_value_set_int(value, CLAMP(round(sides[id]), -G_MAXINT, G_MAXINT));
  else
    g_value_set_uint(value, CLAMP(sides[id], 1, G_MAXINT));
  GST_OBJECT_UNLOCK(object);
}

static void finalize(GObject *object) {
  text_style_clear(&private_of(object)->wanted);
  G_OBJECT_CLASS(lettering_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *class) {
  GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  const gchar *blurb = "Of the letters as they were last drawn, in pixels";
  GParamSpec *specs[] = {
      NULL,
      g_param_spec_int("text-x", "X", blurb, -G_MAXINT, G_MAXINT, 0, flags),
      g_param_spec_int("text-y", "Y", blurb, -G_MAXINT, G_MAXINT, 0, flags),
      g_param_spec_uint("text-width", "Width", blurb, 0, G_MAXINT, 1, flags),
      g_param_spec_uint("text-height", "Height", blurb, 0, G_MAXINT, 1, flags),
  };
  for (guint id = 1; id < G_N_ELEMENTS(specs); id++)
    g_object_class_install_property(class, id, specs[id]);
  text_style_install(class, PROP_STYLE);
}

static void lettering_class_init(GstpipeLetteringClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);
  drawing_class_add_pads(GSTPIPE_DRAWING_CLASS(class),
                         GST_VIDEO_CAPS_MAKE(GST_VIDEO_OVERLAY_COMPOSITION_BLEND_FORMATS));
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
  GST_BASE_TRANSFORM_CLASS(class)->stop = stop;
  GST_VIDEO_FILTER_CLASS(class)->set_info = set_info;
  GSTPIPE_DRAWING_CLASS(class)->look = look;
}

static void lettering_init(GstpipeLettering *self) {
  text_style_init(&private_of(self)->wanted);
}
