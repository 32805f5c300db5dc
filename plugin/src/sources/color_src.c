/* colorsrc: one colour as video. It fills a frame once, and every buffer shares that memory.
 *
 *   gst-launch-1.0 colorsrc color=0xff000080 fps=30/1 ! videoconvert ! autovideosink
 */
#include "color_src.h"
#include "common/log.h"

#define OPAQUE_BLACK 0xff000000
#define DEFAULT_WIDTH 1280
#define DEFAULT_HEIGHT 720

struct _GstColorSrc {
  GstpipeStillSrc parent;
  guint color; /* atomic */

  /* The streaming thread's: the last frame, and what it was made from. */
  GstMemory *pixels;
  PictureLayout layout;
  guint filled_with;
};

G_DEFINE_TYPE(GstColorSrc, gstpipe_color_src, GSTPIPE_TYPE_STILL_SRC)

enum { PROP_COLOR = 1 };

static guint color_of(gpointer self) {
  return g_atomic_int_get(&((GstColorSrc *)self)->color);
}

static gboolean open_color(GstpipeStillSrc *src, StillContent *content,
                           G_GNUC_UNUSED GError **error) {
  *content = (StillContent){{DEFAULT_WIDTH, DEFAULT_HEIGHT, color_of(src) < OPAQUE_BLACK}, ENDLESS};
  return TRUE;
}

static void close_color(GstpipeStillSrc *src) {
  g_clear_pointer(&GSTPIPE_COLOR_SRC(src)->pixels, gst_memory_unref);
}

static GstMemory *frame(GstpipeStillSrc *src, FrameRequest *request, GError **error) {
  GstColorSrc *self = (GstColorSrc *)src;
  guint color = color_of(self);
  if (!self->pixels || color != self->filled_with ||
      !picture_layout_equal(&self->layout, request->layout)) {
    log_debug(self, "Filling the frame with 0x%08x", color);
    close_color(src);
    self->layout = *request->layout;
    self->filled_with = color;
    self->pixels = picture_fill(color, request->layout, error);
  }
  return self->pixels ? gst_memory_ref(self->pixels) : NULL;
}

static void interrupt(G_GNUC_UNUSED GstpipeStillSrc *src) {}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_atomic_int_set(&GSTPIPE_COLOR_SRC(object)->color, g_value_get_uint(value));
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_uint(value, color_of(object));
}

static void gstpipe_color_src_init(GstColorSrc *self) {
  self->color = OPAQUE_BLACK;
}

static void gstpipe_color_src_class_init(GstColorSrcClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(object, PROP_COLOR,
                                  g_param_spec_uint("color", "Colour", "0xAARRGGBB", 0, G_MAXUINT32,
                                                    OPAQUE_BLACK, PROPERTY_WHILE_PLAYING));
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(class), "Colour source", "Source/Video",
                                        "Plays one colour as video", "gstpipe");

  GstpipeStillSrcClass *still = GSTPIPE_STILL_SRC_CLASS(class);
  still->open = open_color;
  still->close = close_color;
  still->frame = frame;
  still->interrupt = interrupt;
}
