/* Converters answer a caps query with what they could pass through, then with all that they could
 * convert. So the fields are settled one at a time, each from the earliest structure that has a
 * usable opinion, and each narrows what is left for the next. */
#include "negotiation.h"

#include "common/release.h"

typedef struct {
  GstCaps *preferred; /* what both sides can do, in downstream's order */
  GstCaps *left;      /* the part of it that agrees with the choices so far */
} Choice;

GstCaps *negotiation_offer(const CapsWishes *wishes) {
  static GstStaticCaps everything = GST_STATIC_CAPS(STILL_CAPS);
  GstCaps *caps = gst_caps_make_writable(gst_static_caps_get(&everything));
  if (wishes->width)
    gst_caps_set_simple(caps, "width", G_TYPE_INT, wishes->width, NULL);
  if (wishes->height)
    gst_caps_set_simple(caps, "height", G_TYPE_INT, wishes->height, NULL);
  if (wishes->fps_d)
    gst_caps_set_simple(caps, "framerate", GST_TYPE_FRACTION, wishes->fps_n, wishes->fps_d, NULL);
  return caps;
}

/* Settles the fields, given as for gst_caps_set_simple(), if what is left allows those values. */
static G_GNUC_NULL_TERMINATED gboolean settle(Choice *choice, const gchar *field, ...) {
  g_autoptr(GstCaps) wanted = gst_caps_new_empty_simple("video/x-raw");
  va_list values;
  va_start(values, field);
  gst_caps_set_simple_valist(wanted, field, values);
  va_end(values);
  g_autoptr(GstCaps) left = gst_caps_intersect_full(choice->left, wanted, GST_CAPS_INTERSECT_FIRST);
  if (gst_caps_is_empty(left))
    return FALSE;
  gst_caps_replace(&choice->left, left);
  return TRUE;
}

static gboolean settle_string(Choice *choice, const gchar *field, const gchar *value) {
  return settle(choice, field, G_TYPE_STRING, value, NULL);
}

/* Counts a field's values, and gives the nth, whether it is a list, one value or absent. */
static guint count_options(const GValue *field) {
  return !field ? 0 : GST_VALUE_HOLDS_LIST(field) ? gst_value_list_get_size(field) : 1;
}

static const GValue *option(const GValue *field, guint nth) {
  return GST_VALUE_HOLDS_LIST(field) ? gst_value_list_get_value(field, nth) : field;
}

typedef gboolean (*Suits)(const gchar *value);

/* Settles a field on the first of a structure's values that suits; NULL lets any suit. */
static gboolean settle_from(Choice *choice, const GstStructure *structure, const gchar *name,
                            Suits suits) {
  const GValue *field = gst_structure_get_value(structure, name);
  for (guint i = 0; i < count_options(field); i++) {
    const GValue *value = option(field, i);
    const gchar *text = G_VALUE_HOLDS_STRING(value) ? g_value_get_string(value) : NULL;
    if (text && (!suits || suits(text)) && settle_string(choice, name, text))
      return TRUE;
  }
  return FALSE;
}

static gboolean settle_from_any(Choice *choice, const gchar *name, Suits suits) {
  for (guint i = 0; i < gst_caps_get_size(choice->preferred); i++)
    if (settle_from(choice, gst_caps_get_structure(choice->preferred, i), name, suits))
      return TRUE;
  return FALSE;
}

static gint in_proportion(gint side, gint numerator, gint denominator) {
  guint64 scaled = gst_util_uint64_scale_int_round(side, numerator, denominator);
  return CLAMP(scaled, 1, G_MAXINT);
}

static gint nearest_allowed(const GstStructure *structure, const gchar *field, gint wanted) {
  g_autoptr(GstStructure) copy = gst_structure_copy(structure);
  gst_structure_fixate_field_nearest_int(copy, field, wanted);
  gst_structure_get_int(copy, field, &wanted);
  return wanted;
}

static gboolean settle_size(Choice *choice, gint width, gint height) {
  return settle(choice, "width", G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);
}

static void choose_size(Choice *choice, const CapsWishes *wishes, const PictureShape *shape) {
  gint own_width = shape->width, own_height = shape->height;
  gint width = wishes->width, height = wishes->height;
  if (!width)
    width = height ? in_proportion(height, own_width, own_height) : own_width;
  if (!height)
    height = in_proportion(width, own_height, own_width);
  if (settle_size(choice, width, height))
    return;

  const GstStructure *first = gst_caps_get_structure(choice->left, 0);
  width = nearest_allowed(first, "width", width);
  gint proportional_height = in_proportion(width, own_height, own_width);
  height = nearest_allowed(first, "height", proportional_height);
  if (height != proportional_height)
    width = nearest_allowed(first, "width", in_proportion(height, own_width, own_height));
  settle_size(choice, width, height);
}

/* Every RGB format on offer has alpha. */
static gboolean is_rgb_format(const gchar *name) {
  return GST_VIDEO_FORMAT_INFO_IS_RGB(
      gst_video_format_get_info(gst_video_format_from_string(name)));
}

static gboolean is_yuv_format(const gchar *name) {
  return !is_rgb_format(name);
}

static GstVideoColorMatrix matrix_of(const gchar *name) {
  GstVideoColorimetry colorimetry = {0};
  return name && gst_video_colorimetry_from_string(&colorimetry, name)
             ? colorimetry.matrix
             : GST_VIDEO_COLOR_MATRIX_UNKNOWN;
}

static gboolean is_rgb_colorimetry(const gchar *name) {
  return matrix_of(name) == GST_VIDEO_COLOR_MATRIX_RGB;
}

static gboolean is_yuv_colorimetry(const gchar *name) {
  return matrix_of(name) != GST_VIDEO_COLOR_MATRIX_UNKNOWN && !is_rgb_colorimetry(name);
}

/* Before GStreamer 1.18, a converter that takes any format lists I420 first. It would leave the
 * full range of that as it is, in another YUV format. */
static gboolean is_old_converter(const GstStructure *structure) {
  g_autoptr(GstCaps) offer = gst_caps_from_string(STILL_CAPS);
  const GValue *ours = gst_structure_get_value(gst_caps_get_structure(offer, 0), "format");
  return release_is_before(18) &&
         count_options(gst_structure_get_value(structure, "format")) == count_options(ours);
}

static void choose_format(Choice *choice, gboolean has_alpha) {
  for (guint i = 0; i < gst_caps_get_size(choice->preferred); i++) {
    const GstStructure *structure = gst_caps_get_structure(choice->preferred, i);
    const gchar *colorimetry = gst_structure_get_string(structure, "colorimetry");
    gboolean prefers_rgb =
        has_alpha || is_rgb_colorimetry(colorimetry) || is_old_converter(structure);
    Suits best = is_yuv_colorimetry(colorimetry) ? is_yuv_format
                 : prefers_rgb                   ? is_rgb_format
                                                 : NULL;
    if (settle_from(choice, structure, "format", best) ||
        settle_from(choice, structure, "format", NULL))
      return;
  }
}

static void choose_colorimetry(Choice *choice) {
  const GstStructure *first = gst_caps_get_structure(choice->left, 0);
  if (is_rgb_format(gst_structure_get_string(first, "format"))) {
    if (!settle_from_any(choice, "colorimetry", is_rgb_colorimetry))
      settle_string(choice, "colorimetry", GST_VIDEO_COLORIMETRY_SRGB);
    return;
  }
  /* Full range, the BT.601 matrix, and sRGB's transfer and primaries, as in a JPEG. */
  if (!settle_from_any(choice, "colorimetry", is_yuv_colorimetry))
    settle_string(choice, "colorimetry", "1:4:7:1");
  if (!settle_from_any(choice, "chroma-site", NULL))
    settle_string(choice, "chroma-site", "jpeg");
}

static void choose_rate(Choice *choice) {
  for (guint i = 0; i < gst_caps_get_size(choice->preferred); i++) {
    const GValue *rates =
        gst_structure_get_value(gst_caps_get_structure(choice->preferred, i), "framerate");
    for (guint k = 0; k < count_options(rates); k++) {
      g_autoptr(GstStructure) one = gst_structure_new_empty("rate");
      gint n, d;
      gst_structure_set_value(one, "framerate", option(rates, k));
      gst_structure_fixate_field_nearest_fraction(one, "framerate", DEFAULT_FPS, 1);
      if (gst_structure_get_fraction(one, "framerate", &n, &d) &&
          settle(choice, "framerate", GST_TYPE_FRACTION, n, d, NULL))
        return;
    }
  }
}

GstCaps *negotiation_choose(const CapsWishes *wishes, const PictureShape *shape,
                            GstCaps *downstream) {
  g_autoptr(GstCaps) offer = negotiation_offer(wishes);
  g_autoptr(GstCaps) common = gst_caps_intersect_full(downstream, offer, GST_CAPS_INTERSECT_FIRST);
  if (gst_caps_is_empty(common))
    return NULL;
  Choice choice = {common, gst_caps_ref(common)};
  settle(&choice, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL);
  settle_string(&choice, "interlace-mode", "progressive");
  choose_size(&choice, wishes, shape);
  choose_format(&choice, shape->has_alpha);
  choose_colorimetry(&choice);
  choose_rate(&choice);
  /* Sinks list stereo layouts, of which fixating would otherwise pick the first. */
  if (gst_structure_has_field(gst_caps_get_structure(choice.left, 0), "multiview-mode"))
    settle_string(&choice, "multiview-mode", "mono");
  return gst_caps_fixate(choice.left);
}
