/* plainvideo: does what videoconvert leaves undone on the way to ordinary video. It limits the
 * range of full-range YUV, maps HLG and PQ to BT.709, and flattens alpha on black unless what
 * follows it prefers a format with alpha. The pixel format stays, and other video passes untouched.
 *
 *   gst-launch-1.0 filesrc location=hdr.mov ! decodebin ! plainvideo ! videoconvert ! autovideosink
 */
#include "plain_video.h"

#include "common/log.h"
#include "common/properties.h"
#include "common/queries.h"
#include "common/release.h"
#include "tone_map.h"

struct _GstPlainVideo {
  GstBaseTransform parent;
  gint maps_tones, always_flattens; /* atomic */
  /* Streaming thread. */
  GstVideoInfo info;
  gboolean limits, flattens;
  ToneMap *tones; /* NULL if they stay */
};

G_DEFINE_TYPE(GstPlainVideo, plain_video, GST_TYPE_BASE_TRANSFORM)

enum { PROP_TONE_MAP = 1, PROP_FLATTEN };

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

static const GstVideoFormatInfo *format_named(const gchar *name) {
  return gst_video_format_get_info(name ? gst_video_format_from_string(name)
                                        : GST_VIDEO_FORMAT_UNKNOWN);
}

/* The format of a structure of caps, or NULL unless it is one whose rows can be rewritten. */
static const GstVideoFormatInfo *workable_format(GstCaps *caps, guint index) {
  const GstVideoFormatInfo *format =
      format_named(gst_structure_get_string(gst_caps_get_structure(caps, index), "format"));
  gboolean in_memory = gst_caps_features_is_equal(gst_caps_get_features(caps, index),
                                                  GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY);
  return in_memory && format->pack_func && format->pack_lines == 1 &&
                 !GST_VIDEO_FORMAT_INFO_HAS_PALETTE(format)
             ? format
             : NULL;
}

/* From the text, since GstVideoInfo forgets the range of video that names no matrix. */
static GstVideoColorimetry colours_of(const GstStructure *caps) {
  GstVideoColorimetry colours = {0};
  const gchar *name = gst_structure_get_string(caps, "colorimetry");
  if (name)
    gst_video_colorimetry_from_string(&colours, name);
  return colours;
}

static gboolean maps_tones(GstPlainVideo *self, const GstVideoColorimetry *colours) {
  return g_atomic_int_get(&self->maps_tones) && tone_map_is_needed(colours);
}

/* Changes the caps of YUV that comes in to those that it leaves with. */
static void make_plain(GstPlainVideo *self, GstStructure *caps) {
  GstVideoColorimetry colours = colours_of(caps);
  if (maps_tones(self, &colours)) {
    gst_structure_remove_fields(caps, "mastering-display-info", "content-light-level", NULL);
    gst_structure_set(caps, "colorimetry", G_TYPE_STRING, GST_VIDEO_COLORIMETRY_BT709, NULL);
  } else if (colours.range == GST_VIDEO_COLOR_RANGE_0_255) {
    colours.range = GST_VIDEO_COLOR_RANGE_16_235;
    /* Full range with no more said is JPEG's. */
    if (colours.matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN)
      colours.matrix = GST_VIDEO_COLOR_MATRIX_BT601;
    g_autofree gchar *name = gst_video_colorimetry_to_string(&colours);
    gst_structure_set(caps, "colorimetry", G_TYPE_STRING, name, NULL);
  }
}

static GstCaps *transform_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
                               GstCaps *filter) {
  g_autoptr(GstCaps) result = gst_caps_copy(caps);
  for (guint i = 0; i < gst_caps_get_size(result); i++) {
    GstStructure *fields = gst_caps_get_structure(result, i);
    const GstVideoFormatInfo *format = workable_format(result, i);
    if (direction == GST_PAD_SRC)
      gst_structure_remove_field(fields, "colorimetry");
    else if (format && GST_VIDEO_FORMAT_INFO_IS_YUV(format))
      make_plain(GST_PLAIN_VIDEO(base), fields);
  }
  return query_filter_caps(result, filter);
}

/* Converters put first the formats that the element after them takes. */
static gboolean alpha_is_wanted(GstBaseTransform *base) {
  g_autoptr(GstCaps) wanted = gst_pad_peer_query_caps(base->srcpad, NULL);
  const GValue *formats =
      gst_caps_get_size(wanted) == 0
          ? NULL
          : gst_structure_get_value(gst_caps_get_structure(wanted, 0), "format");
  if (!formats)
    return TRUE;
  gboolean listed = GST_VALUE_HOLDS_LIST(formats);
  for (guint i = 0; i < (listed ? gst_value_list_get_size(formats) : 1); i++) {
    const GValue *name = listed ? gst_value_list_get_value(formats, i) : formats;
    if (G_VALUE_HOLDS_STRING(name) &&
        GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format_named(g_value_get_string(name))))
      return TRUE;
  }
  return FALSE;
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, G_GNUC_UNUSED GstCaps *out) {
  GstPlainVideo *self = GST_PLAIN_VIDEO(base);
  const GstStructure *fields = gst_caps_get_structure(in, 0);
  const GstVideoFormatInfo *format = workable_format(in, 0);
  GstVideoColorimetry colours = colours_of(fields);
  if (format && !gst_video_info_from_caps(&self->info, in))
    return FALSE;
  gboolean yuv = format && GST_VIDEO_FORMAT_INFO_IS_YUV(format);
  self->limits = yuv && colours.range == GST_VIDEO_COLOR_RANGE_0_255;
  self->flattens = format && GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format) &&
                   (g_atomic_int_get(&self->always_flattens) || !alpha_is_wanted(base));
  g_clear_pointer(&self->tones, g_free);
  if (maps_tones(self, &colours) && yuv)
    self->tones = tone_map_new(&colours, fields);
  else if (maps_tones(self, &colours))
    GST_ELEMENT_WARNING(self, STREAM, FORMAT,
                        ("The video is HDR, in a form that cannot be tone-mapped, and will look "
                         "pale. Convert it to SDR first."),
                        (NULL));
  else if (release_is_before(18) && g_atomic_int_get(&self->maps_tones) &&
           colours.matrix == GST_VIDEO_COLOR_MATRIX_BT2020)
    GST_ELEMENT_WARNING(self, STREAM, FORMAT,
                        ("The video may be HDR, and will then look pale: tone mapping needs "
                         "GStreamer 1.18 or later. Convert it to SDR first, or upgrade."),
                        (NULL));
  gboolean passes = !self->limits && !self->flattens && !self->tones;
  log_info(self, "%s%s%s%s",
           passes ? "Passing the video untouched" : "Changing:", self->limits ? " range" : "",
           self->tones ? " tones" : "", self->flattens ? " alpha" : "");
  gst_base_transform_set_passthrough(base, passes);
  return TRUE;
}

static gboolean transform_size(GstBaseTransform *base, G_GNUC_UNUSED GstPadDirection direction,
                               G_GNUC_UNUSED GstCaps *caps, G_GNUC_UNUSED gsize size,
                               G_GNUC_UNUSED GstCaps *other_caps, gsize *other_size) {
  *other_size = GST_PLAIN_VIDEO(base)->info.size;
  return TRUE;
}

/* Rows are of alpha and three colours, in 16 bits each, where 256 is one step of 8-bit video. */
static void limit_row(guint16 *row, gint width) {
  for (guint16 *pixel = row; pixel < row + 4 * width; pixel += 4) {
    pixel[1] = (16 << 8) + pixel[1] * 219 / 255;
    pixel[2] = (128 << 8) + (pixel[2] - (128 << 8)) * 224 / 255;
    pixel[3] = (128 << 8) + (pixel[3] - (128 << 8)) * 224 / 255;
  }
}

static void flatten_row(guint16 *row, gint width, gboolean yuv) {
  const gint black[] = {0, yuv ? 16 << 8 : 0, yuv ? 128 << 8 : 0, yuv ? 128 << 8 : 0};
  for (guint16 *pixel = row; pixel < row + 4 * width; pixel += 4) {
    for (gint c = 1; c < 4; c++)
      pixel[c] = black[c] + (pixel[c] - black[c]) * (pixel[0] >> 8) / 255;
    pixel[0] = G_MAXUINT16;
  }
}

static void change_rows(GstPlainVideo *self, GstVideoFrame *in, GstVideoFrame *out) {
  const GstVideoFormatInfo *format = self->info.finfo;
  const gint width = self->info.width;
  gboolean narrow =
      GST_VIDEO_FORMAT_INFO_BITS(gst_video_format_get_info(format->unpack_format)) == 8;
  GstVideoPackFlags flags = GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE;
  if (GST_VIDEO_FRAME_IS_INTERLACED(in))
    flags |= GST_VIDEO_PACK_FLAG_INTERLACED;
  /* Some formats are unpacked in whole groups of pixels. */
  g_autofree guint16 *row = g_new0(guint16, 4 * (width + 16));
  g_autofree guint8 *bytes = g_new0(guint8, 4 * (width + 16));
  for (gint y = 0; y < self->info.height; y++) {
    format->unpack_func(format, flags, narrow ? (gpointer)bytes : row, in->data, in->info.stride, 0,
                        y, width);
    for (gint i = 0; narrow && i < 4 * width; i++)
      row[i] = bytes[i] << 8;
    if (self->limits)
      limit_row(row, width);
    if (self->tones)
      tone_map_row(self->tones, row, width);
    if (self->flattens)
      flatten_row(row, width, GST_VIDEO_FORMAT_INFO_IS_YUV(format));
    for (gint i = 0; narrow && i < 4 * width; i++)
      bytes[i] = MIN(row[i] + 128, G_MAXUINT16) >> 8;
    format->pack_func(format, flags, narrow ? (gpointer)bytes : row, 0, out->data, out->info.stride,
                      self->info.chroma_site, y, width);
  }
}

static GstFlowReturn transform(GstBaseTransform *base, GstBuffer *input, GstBuffer *output) {
  GstPlainVideo *self = GST_PLAIN_VIDEO(base);
  GstVideoFrame in, out;
  gboolean readable = gst_video_frame_map(&in, &self->info, input, GST_MAP_READ);
  gboolean writable = readable && gst_video_frame_map(&out, &self->info, output, GST_MAP_WRITE);
  if (writable) {
    change_rows(self, &in, &out);
    gst_video_frame_unmap(&out);
  } else {
    GST_ELEMENT_ERROR(self, STREAM, FORMAT, ("A frame is smaller than its caps say."), (NULL));
  }
  if (readable)
    gst_video_frame_unmap(&in);
  return writable ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static gint *flag_of(GObject *object, guint id) {
  GstPlainVideo *self = GST_PLAIN_VIDEO(object);
  return id == PROP_TONE_MAP ? &self->maps_tones : &self->always_flattens;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_atomic_int_set(flag_of(object, id), g_value_get_boolean(value));
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_boolean(value, g_atomic_int_get(flag_of(object, id)));
}

static gboolean stop(GstBaseTransform *base) {
  g_clear_pointer(&GST_PLAIN_VIDEO(base)->tones, g_free);
  return TRUE;
}

static void plain_video_class_init(GstPlainVideoClass *class) {
  G_OBJECT_CLASS(class)->set_property = set_property;
  G_OBJECT_CLASS(class)->get_property = get_property;
  g_object_class_install_property(G_OBJECT_CLASS(class), PROP_TONE_MAP,
                                  g_param_spec_boolean("tone-map", "Tone map",
                                                       "Map HLG and PQ video to BT.709", TRUE,
                                                       PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(G_OBJECT_CLASS(class), PROP_FLATTEN,
                                  g_param_spec_boolean("flatten", "Flatten",
                                                       "Flatten alpha, whatever formats follow",
                                                       FALSE, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Plain video", "Filter/Converter/Video",
                                        "Limits the range, maps HDR to SDR and flattens alpha",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GstBaseTransformClass *base = GST_BASE_TRANSFORM_CLASS(class);
  base->transform_caps = transform_caps;
  base->set_caps = set_caps;
  base->transform_size = transform_size;
  base->transform = transform;
  base->stop = stop;
}

static void plain_video_init(GstPlainVideo *self) {
  self->maps_tones = TRUE;
}
