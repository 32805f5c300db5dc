/* nvvidconv and nvv4l2decoder. NVMM is ordinary memory here, under caps that say otherwise.
 *
 * As the real converter does, this one takes few formats, forgets the colorimetry, and stretches
 * the picture to the first size that downstream offers. */
#include "stand_ins.h"

#include <gst/video/gstvideofilter.h>

#define FORMATS "I420,UYVY,YUY2,NV12,NV16,NV24,GRAY8,BGRx,RGBA,Y42B,Y444"
#define CAPS NVMM ",format={" FORMATS ",P010_10LE};video/x-raw,format={" FORMATS "}"

typedef struct {
  GstVideoFilter parent;
  gboolean faithful;
} Converter;
typedef GstVideoFilterClass ConverterClass;

G_DEFINE_TYPE(Converter, converter, GST_TYPE_VIDEO_FILTER)

static GstCaps *transform_caps(GstBaseTransform *base, G_GNUC_UNUSED GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter) {
  g_autoptr(GstCaps) all = gst_caps_new_empty();
  for (guint i = 0; i < 2 * gst_caps_get_size(caps); i++) {
    GstStructure *fields = gst_structure_copy(gst_caps_get_structure(caps, i / 2));
    gst_structure_remove_field(fields, "format");
    if (!((Converter *)base)->faithful)
      gst_structure_remove_fields(fields, "colorimetry", "chroma-site", "width", "height",
                                  "pixel-aspect-ratio", NULL);
    gst_caps_append_structure_full(all, fields,
                                   i % 2 ? NULL : gst_caps_features_from_string("memory:NVMM"));
  }
  return filter ? gst_caps_intersect_full(filter, all, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer(&all);
}

static GstCaps *fixate_caps(G_GNUC_UNUSED GstBaseTransform *base,
                            G_GNUC_UNUSED GstPadDirection direction, GstCaps *caps,
                            GstCaps *other) {
  other = gst_caps_make_writable(gst_caps_truncate(other));
  GstStructure *from = gst_caps_get_structure(caps, 0), *to = gst_caps_get_structure(other, 0);
  if (g_str_equal(gst_structure_get_string(from, "format"), "I420_10LE"))
    gst_structure_fixate_field_string(to, "format", "P010_10LE");
  const gchar *fields[] = {"format", "width", "height", "pixel-aspect-ratio"};
  for (guint i = 0; i < G_N_ELEMENTS(fields); i++) {
    const GValue *had = gst_structure_get_value(from, fields[i]);
    const GValue *may = gst_structure_get_value(to, fields[i]);
    if (had && (!may || gst_value_intersect(NULL, had, may)))
      gst_structure_set_value(to, fields[i], had);
  }
  return gst_caps_fixate(other);
}

static GstFlowReturn transform_frame(G_GNUC_UNUSED GstVideoFilter *filter, GstVideoFrame *in,
                                     GstVideoFrame *out) {
  GstVideoInfo to = out->info;
  if (GST_VIDEO_INFO_IS_YUV(&to) == GST_VIDEO_INFO_IS_YUV(&in->info))
    to.colorimetry = in->info.colorimetry;
  GstVideoConverter *converter = gst_video_converter_new(&in->info, &to, NULL);
  gst_video_converter_frame(converter, in, out);
  gst_video_converter_free(converter);
  return GST_FLOW_OK;
}

static void converter_class_init(ConverterClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Stand-in", "Filter/Converter/Video/Scaler",
                                        "Reads and writes NVMM", "test");
  add_templates(element, CAPS ";video/x-raw,format=I420_10LE", CAPS);
  GST_BASE_TRANSFORM_CLASS(class)->transform_caps = transform_caps;
  GST_BASE_TRANSFORM_CLASS(class)->fixate_caps = fixate_caps;
  GST_BASE_TRANSFORM_CLASS(class)->passthrough_on_same_caps = TRUE;
  class->transform_frame = transform_frame;
}

static void converter_init(G_GNUC_UNUSED Converter *self) {}

GstElement *memory_changer_new(void) {
  Converter *self = g_object_new(converter_get_type(), NULL);
  self->faithful = TRUE;
  return GST_ELEMENT(self);
}

#define CODED "video/x-h264,stream-format=byte-stream,alignment=au;image/jpeg"

typedef struct {
  GstBin parent;
  GstElement *before, *inner, *after;
} Decoder;
typedef GstBinClass DecoderClass;

G_DEFINE_TYPE(Decoder, decoder, GST_TYPE_BIN)

static void decoder_class_init(DecoderClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Stand-in", "Codec/Decoder/Video",
                                        "Decodes H.264 and JPEG into NVMM", "test");
  add_templates(element, CODED, NVMM);
}

/* The real decoder has fixed caps on both sides, whatever downstream offers. */
static GstPadProbeReturn ignore_offers(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                       G_GNUC_UNUSED gpointer data) {
  GstQueryType type = GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info));
  return type == GST_QUERY_CAPS ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static GstPadProbeReturn switch_to_jpeg(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                        gpointer data) {
  Decoder *self = data;
  GstCaps *caps;
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps(info->data, &caps);
  if (gst_structure_has_name(gst_caps_get_structure(caps, 0), "image/jpeg")) {
    /* The tests' pictures are small enough to come in one buffer. */
    gst_util_set_object_arg(G_OBJECT(self->before), "caps", "image/jpeg,parsed=true");
    gst_element_set_state(self->inner, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(self), self->inner);
    self->inner = gst_element_factory_make("avdec_mjpeg", NULL);
    gst_bin_add(GST_BIN(self), self->inner);
    gst_element_link_pads_full(self->before, "src", self->inner, "sink",
                               GST_PAD_LINK_CHECK_NOTHING);
    gst_element_link(self->inner, self->after);
    gst_element_sync_state_with_parent(self->inner);
  }
  return GST_PAD_PROBE_REMOVE;
}

static void decoder_init(Decoder *self) {
  GstElement *last = filter_new(NVMM ",format={NV12,P010_10LE}");
  self->before = gst_element_factory_make("capssetter", NULL);
  self->inner = gst_element_factory_make("avdec_h264", NULL);
  self->after = memory_changer_new();
  wrap(GST_ELEMENT(self),
       (GstElement *[]){filter_new(CODED), self->before, self->inner, self->after, last, NULL});
  gst_pad_add_probe(GST_ELEMENT(self)->sinkpads->data, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                    switch_to_jpeg, self, NULL);
  gst_pad_add_probe(self->before->srcpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, ignore_offers,
                    NULL, NULL);
  gst_pad_add_probe(last->srcpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, ignore_offers, NULL,
                    NULL);
}
