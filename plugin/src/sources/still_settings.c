#include "still_settings.h"

#define MAX_SIZE 8192
#define OPAQUE_BLACK 0xff000000

static GType fit_get_type(void) {
  static const GEnumValue values[] = {
      {PICTURE_FIT_STRETCH, "Fill the frame, changing the proportions", "stretch"},
      {PICTURE_FIT_CONTAIN, "Show the whole picture, with bars in the background", "contain"},
      {PICTURE_FIT_COVER, "Fill the frame, cropping around the centre", "cover"},
      {PICTURE_FIT_BLUR, "Show the whole picture, over a blurred copy of it", "blur"},
      {0, NULL, NULL},
  };
  static gsize type;
  if (g_once_init_enter(&type))
    g_once_init_leave(&type, g_enum_register_static("GstpipeImageFit", values));
  return type;
}

GParamSpec *still_settings_fit_spec(PictureFit default_fit) {
  return g_param_spec_enum("fit", "Fit", "How a picture fills a frame of other proportions",
                           fit_get_type(), default_fit, PROPERTY_WHILE_PLAYING);
}

void still_settings_install(GObjectClass *class) {
  GParamSpec *specs[STILL_SETTINGS_END] = {
      [STILL_SETTING_FPS] = gst_param_spec_fraction(
          "fps", "Frame rate",
          "Frames a second; 0/1 gives one frame. Until it is set, downstream may choose", 0, 1,
          G_MAXINT, 1, DEFAULT_FPS, 1, PROPERTY_WHILE_PLAYING),
      [STILL_SETTING_WIDTH] =
          g_param_spec_int("width", "Width", "Frame width (0 = from downstream or the image)", 0,
                           MAX_SIZE, 0, PROPERTY_WHILE_PLAYING),
      [STILL_SETTING_HEIGHT] =
          g_param_spec_int("height", "Height", "Frame height (0 = from downstream or the image)", 0,
                           MAX_SIZE, 0, PROPERTY_WHILE_PLAYING),
      [STILL_SETTING_BACKGROUND] = g_param_spec_uint(
          "background", "Background",
          "0xAARRGGBB: the bars, and what shows through transparency in formats without alpha", 0,
          G_MAXUINT32, OPAQUE_BLACK, PROPERTY_WHILE_PLAYING),
      [STILL_SETTING_MAX_PIXELS] = g_param_spec_uint64(
          "max-pixels", "Pixel limit", "Refuse an image with more pixels than this", 1, G_MAXUINT64,
          PICTURE_DEFAULT_MAX_PIXELS, PROPERTY_WHILE_PLAYING),
      /* This hides GstBaseSrc's property, which is signed and keeps counting across seeks. */
      [STILL_SETTING_NUM_BUFFERS] =
          g_param_spec_uint("num-buffers", "Number of frames", "Frames before EOS (0 = unlimited)",
                            0, G_MAXUINT, 0, PROPERTY_WHILE_PLAYING),
      [STILL_SETTING_HOLD] = g_param_spec_uint(
          "hold", "Hold", "Let each buffer stand for up to this many identical frames", 1,
          G_MAXUINT, 1, PROPERTY_WHILE_PLAYING),
      [STILL_SETTING_IS_LIVE] = g_param_spec_boolean(
          "is-live", "Is live", "Pace frames by the clock", FALSE, PROPERTY_WHILE_STOPPED),
      [STILL_SETTING_COLOR_PROFILE] = g_param_spec_boolean(
          "color-profile", "Colour profile",
          "Convert a picture's colours to sRGB by its ICC profile", TRUE, PROPERTY_WHILE_PLAYING),
  };
  for (guint id = 1; id < STILL_SETTINGS_END; id++)
    g_object_class_install_property(class, id, specs[id]);
}

StillSettings still_settings_defaults(void) {
  return (StillSettings){
      .background = OPAQUE_BLACK, .max_pixels = PICTURE_DEFAULT_MAX_PIXELS, .hold = 1};
}

void still_settings_set(StillSettings *settings, guint id, const GValue *value) {
  switch (id) {
  case STILL_SETTING_FPS:
    settings->wishes.fps_n = gst_value_get_fraction_numerator(value);
    settings->wishes.fps_d = gst_value_get_fraction_denominator(value);
    break;
  case STILL_SETTING_WIDTH:
    settings->wishes.width = g_value_get_int(value);
    break;
  case STILL_SETTING_HEIGHT:
    settings->wishes.height = g_value_get_int(value);
    break;
  case STILL_SETTING_BACKGROUND:
    settings->background = g_value_get_uint(value);
    break;
  case STILL_SETTING_MAX_PIXELS:
    settings->max_pixels = g_value_get_uint64(value);
    break;
  case STILL_SETTING_NUM_BUFFERS:
    settings->num_buffers = g_value_get_uint(value);
    break;
  case STILL_SETTING_HOLD:
    settings->hold = g_value_get_uint(value);
    break;
  case STILL_SETTING_IS_LIVE:
    settings->is_live = g_value_get_boolean(value);
    break;
  case STILL_SETTING_COLOR_PROFILE:
    settings->ignores_profile = !g_value_get_boolean(value);
    break;
  }
}

void still_settings_get(const StillSettings *settings, guint id, GValue *value) {
  switch (id) {
  case STILL_SETTING_FPS:
    if (settings->wishes.fps_d)
      gst_value_set_fraction(value, settings->wishes.fps_n, settings->wishes.fps_d);
    else
      gst_value_set_fraction(value, DEFAULT_FPS, 1);
    break;
  case STILL_SETTING_WIDTH:
    g_value_set_int(value, settings->wishes.width);
    break;
  case STILL_SETTING_HEIGHT:
    g_value_set_int(value, settings->wishes.height);
    break;
  case STILL_SETTING_BACKGROUND:
    g_value_set_uint(value, settings->background);
    break;
  case STILL_SETTING_MAX_PIXELS:
    g_value_set_uint64(value, settings->max_pixels);
    break;
  case STILL_SETTING_NUM_BUFFERS:
    g_value_set_uint(value, settings->num_buffers);
    break;
  case STILL_SETTING_HOLD:
    g_value_set_uint(value, settings->hold);
    break;
  case STILL_SETTING_IS_LIVE:
    g_value_set_boolean(value, settings->is_live);
    break;
  case STILL_SETTING_COLOR_PROFILE:
    g_value_set_boolean(value, !settings->ignores_profile);
    break;
  }
}
