/* imageoverlay draws a picture over video, with its transparency.
 *
 *   gst-launch-1.0 videotestsrc ! imageoverlay location=logo.png position=top-right x=24 y=24 \
 *     width=120 opacity=0.8 ! autovideosink
 *
 * Every property can be changed while it plays. */
#include "image_overlay.h"

#include "common/element_picture.h"
#include "common/file_stamp.h"
#include "common/log.h"
#include "common/properties.h"

#define MAX_SIDE 8192

typedef struct {
  gint position; /* Row by row from the top left, three to a row. */
  gint x, y, width, height;
  gdouble opacity;
  guint64 max_pixels;
  gboolean watch, ignores_profile;
} Wishes;

struct _GstImageOverlay {
  GstpipeDrawing parent;

  /* Under the object lock. */
  gchar *location;
  Wishes wishes;
  gboolean changed, reload;

  /* The streaming thread's. */
  Picture *picture;
  Stamp *stamp;
  FileStamp seen;
  gint64 look_at, give_up_at; /* the latter is 0 unless the watched file failed to load */
};

G_DEFINE_TYPE(GstImageOverlay, image_overlay, drawing_get_type())

enum {
  PROP_LOCATION = 1,
  PROP_POSITION,
  PROP_X,
  PROP_Y,
  PROP_WIDTH,
  PROP_HEIGHT,
  PROP_OPACITY,
  PROP_WATCH,
  PROP_MAX_PIXELS,
  PROP_COLOR_PROFILE
};

static GType position_type(void) {
  static const GEnumValue values[] = {{0, "Top left", "top-left"},
                                      {1, "Top", "top"},
                                      {2, "Top right", "top-right"},
                                      {3, "Left", "left"},
                                      {4, "Centre", "center"},
                                      {5, "Right", "right"},
                                      {6, "Bottom left", "bottom-left"},
                                      {7, "Bottom", "bottom"},
                                      {8, "Bottom right", "bottom-right"},
                                      {0, NULL, NULL}};
  return g_enum_register_static("GstImageOverlayPosition", values);
}

/* `third` is 0 at the near edge, 1 in the middle and 2 at the far edge. */
static gint start_of(gint third, gint offset, gint size, gint frame) {
  return (frame - size) * third / 2 + (third == 2 ? -offset : offset);
}

static GstVideoRectangle place(Wishes asked, PictureShape shape, const GstVideoInfo *video) {
  gint64 width = asked.width, height = asked.height;
  if (width == 0)
    width = height ? (height * shape.width + shape.height / 2) / shape.height : shape.width;
  if (height == 0)
    height = (width * shape.height + shape.width / 2) / shape.width;
  GstVideoRectangle area = {0, 0, CLAMP(width, 1, G_MAXINT / 4), CLAMP(height, 1, G_MAXINT / 4)};
  area.x = start_of(asked.position % 3, asked.x, area.w, video->width);
  area.y = start_of(asked.position / 3, asked.y, area.h, video->height);
  return area;
}

static Stamp *make_stamp(GstImageOverlay *self, const Picture *picture, const gchar *location,
                         Wishes asked, const GstVideoInfo *video, GError **error) {
  GstVideoRectangle area = place(asked, picture_shape(picture), video);
  if (MAX(area.w, area.h) > MAX_SIDE) {
    g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                "\"%s\" would be drawn at %dx%d pixels, past the limit of %d a side. "
                "Give the overlay a smaller width and height.",
                location, area.w, area.h, MAX_SIDE);
    return NULL;
  }
  PictureLayout layout = {.fit = PICTURE_FIT_STRETCH, .ignores_profile = asked.ignores_profile};
  gst_video_info_set_format(&layout.video, GST_VIDEO_FORMAT_RGBA, area.w, area.h);
  g_autoptr(GstMemory) pixels = element_render_picture(self, picture, &layout, NULL, error);
  GstMapInfo map;
  if (!pixels || !gst_memory_map(pixels, &map, GST_MAP_READ))
    return NULL;
  log_info(self, "Drawing \"%s\" at %d,%d as %dx%d, with opacity %g, on %s", location, area.x,
           area.y, area.w, area.h, asked.opacity, GST_VIDEO_INFO_NAME(video));
  Stamp *stamp = stamp_new(map.data, area, asked.opacity, video);
  gst_memory_unmap(pixels, &map);
  return stamp;
}

typedef enum { FILE_SAME, FILE_CHANGED, FILE_BROKEN } FileNews;

static FileNews watch_file(GstImageOverlay *self) {
  gint64 now = g_get_monotonic_time();
  GST_OBJECT_LOCK(self);
  gboolean looks = self->wishes.watch && self->picture && !self->reload && now >= self->look_at;
  g_autofree gchar *location = looks ? g_strdup(self->location) : NULL;
  GST_OBJECT_UNLOCK(self);
  if (!location)
    return FILE_SAME;
  self->look_at = now + WATCH_INTERVAL;
  if (!file_stamp_equal(self->seen, file_stamp(location)))
    return FILE_CHANGED;
  return self->give_up_at && now >= self->give_up_at ? FILE_BROKEN : FILE_SAME;
}

/* Follows the properties and a watched file. A bad picture is an error at first, and later a
 * warning that keeps the last good one. */
static gboolean refresh(GstImageOverlay *self, const GstVideoInfo *video) {
  GST_OBJECT_LOCK(self);
  gboolean is_asked = self->changed;
  GST_OBJECT_UNLOCK(self);
  FileNews news = is_asked ? FILE_SAME : watch_file(self);
  GST_OBJECT_LOCK(self);
  gboolean changed = self->changed || news, reload = self->reload || news || !self->picture;
  g_autofree gchar *location = changed ? g_strdup(self->location) : NULL;
  Wishes asked = self->wishes;
  self->changed = self->reload = FALSE;
  GST_OBJECT_UNLOCK(self);
  if (!changed)
    return TRUE;
  if (!location) {
    log_info(self, "No location is set, so nothing is drawn");
    g_clear_pointer(&self->stamp, stamp_free);
    return TRUE;
  }

  if (reload) {
    self->seen = file_stamp(location);
    self->give_up_at = 0;
  }
  g_autoptr(GError) error = NULL;
  g_autoptr(Picture) picture =
      reload ? picture_open(location, asked.max_pixels, &error) : picture_ref(self->picture);
  if (picture && reload)
    log_info(self, "Loaded \"%s\": %dx%d", location, picture_shape(picture).width,
             picture_shape(picture).height);
  Stamp *stamp = picture ? make_stamp(self, picture, location, asked, video, &error) : NULL;
  if (!stamp && news == FILE_CHANGED) {
    self->give_up_at = g_get_monotonic_time() + WATCH_PATIENCE;
    return TRUE;
  }
  if (!stamp) {
    gboolean fatal = !self->picture;
    if (!fatal)
      log_warning(self, "%s The last picture stays.", error->message);
    element_post(self, fatal ? GST_MESSAGE_ERROR : GST_MESSAGE_WARNING, error);
    return !fatal;
  }
  g_clear_pointer(&self->stamp, stamp_free);
  g_clear_pointer(&self->picture, picture_unref);
  self->stamp = stamp;
  self->picture = g_steal_pointer(&picture);
  return TRUE;
}

static gboolean set_info(GstVideoFilter *filter, G_GNUC_UNUSED GstCaps *in_caps,
                         G_GNUC_UNUSED GstVideoInfo *in, G_GNUC_UNUSED GstCaps *out_caps,
                         G_GNUC_UNUSED GstVideoInfo *out) {
  GstImageOverlay *self = GST_IMAGE_OVERLAY(filter);
  g_clear_pointer(&self->stamp, stamp_free);
  GST_OBJECT_LOCK(self);
  self->changed = TRUE;
  GST_OBJECT_UNLOCK(self);
  return TRUE;
}

static gboolean look(GstpipeDrawing *drawing, const Moment *moment, Sight *sight) {
  GstImageOverlay *self = GST_IMAGE_OVERLAY(drawing);
  if (!refresh(self, moment->video))
    return FALSE;
  sight->stamp = self->stamp;
  return TRUE;
}

static gboolean stop(GstBaseTransform *base) {
  GstImageOverlay *self = GST_IMAGE_OVERLAY(base);
  g_clear_pointer(&self->stamp, stamp_free);
  g_clear_pointer(&self->picture, picture_unref);
  return GST_BASE_TRANSFORM_CLASS(image_overlay_parent_class)->stop(base);
}

static gint *whole_number(Wishes *wishes, guint id) {
  gint *numbers[] = {&wishes->x, &wishes->y, &wishes->width, &wishes->height};
  return numbers[id - PROP_X];
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstImageOverlay *self = GST_IMAGE_OVERLAY(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION) {
    property_set_string(&self->location, value);
    self->reload = TRUE;
  } else if (id == PROP_POSITION) {
    self->wishes.position = g_value_get_enum(value);
  } else if (id == PROP_OPACITY) {
    self->wishes.opacity = g_value_get_double(value);
  } else if (id == PROP_WATCH) {
    self->wishes.watch = g_value_get_boolean(value);
  } else if (id == PROP_MAX_PIXELS) {
    self->wishes.max_pixels = g_value_get_uint64(value);
  } else if (id == PROP_COLOR_PROFILE) {
    self->wishes.ignores_profile = !g_value_get_boolean(value);
  } else {
    *whole_number(&self->wishes, id) = g_value_get_int(value);
  }
  self->changed = TRUE;
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstImageOverlay *self = GST_IMAGE_OVERLAY(object);
  GST_OBJECT_LOCK(self);
  if (id == PROP_LOCATION)
    g_value_set_string(value, self->location);
  else if (id == PROP_POSITION)
    g_value_set_enum(value, self->wishes.position);
  else if (id == PROP_OPACITY)
    g_value_set_double(value, self->wishes.opacity);
  else if (id == PROP_WATCH)
    g_value_set_boolean(value, self->wishes.watch);
  else if (id == PROP_MAX_PIXELS)
    g_value_set_uint64(value, self->wishes.max_pixels);
  else if (id == PROP_COLOR_PROFILE)
    g_value_set_boolean(value, !self->wishes.ignores_profile);
  else
    g_value_set_int(value, *whole_number(&self->wishes, id));
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  g_free(GST_IMAGE_OVERLAY(object)->location);
  G_OBJECT_CLASS(image_overlay_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *class) {
  GParamFlags flags = PROPERTY_WHILE_PLAYING;
  const gchar *inwards = "Pixels inwards from the edge that it sits at, or on from the middle";
  const gchar *size = "In pixels; 0 keeps the shape, or with both 0 the picture's own size";
  GParamSpec *specs[] = {
      NULL,
      g_param_spec_string("location", "Location", "The picture to draw, if any", NULL, flags),
      g_param_spec_enum("position", "Position", "Where it sits", position_type(), 0, flags),
      g_param_spec_int("x", "X", inwards, -MAX_SIDE, MAX_SIDE, 0, flags),
      g_param_spec_int("y", "Y", inwards, -MAX_SIDE, MAX_SIDE, 0, flags),
      g_param_spec_int("width", "Width", size, 0, MAX_SIDE, 0, flags),
      g_param_spec_int("height", "Height", size, 0, MAX_SIDE, 0, flags),
      g_param_spec_double("opacity", "Opacity", "From 0, unseen, to 1", 0, 1, 1, flags),
      g_param_spec_boolean("watch", "Watch", "Swap the picture when the file changes", FALSE,
                           flags),
      g_param_spec_uint64("max-pixels", "Pixel limit", "Refuse an image with more pixels than this",
                          1, G_MAXUINT64, PICTURE_DEFAULT_MAX_PIXELS, flags),
      g_param_spec_boolean("color-profile", "Colour profile",
                           "Convert a picture's colours to sRGB by its ICC profile", TRUE, flags),
  };
  for (guint id = 1; id < G_N_ELEMENTS(specs); id++)
    g_object_class_install_property(class, id, specs[id]);
}

static void image_overlay_class_init(GstImageOverlayClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);

  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Image overlay", "Filter/Effect/Video",
                                        "Draws a picture over video", "gstpipe");
  drawing_class_add_pads(GSTPIPE_DRAWING_CLASS(class), GST_VIDEO_CAPS_MAKE(STAMP_FORMATS));

  GST_BASE_TRANSFORM_CLASS(class)->stop = stop;
  GST_VIDEO_FILTER_CLASS(class)->set_info = set_info;
  GSTPIPE_DRAWING_CLASS(class)->look = look;
}

static void image_overlay_init(GstImageOverlay *self) {
  self->wishes.opacity = 1;
  self->wishes.max_pixels = PICTURE_DEFAULT_MAX_PIXELS;
}
