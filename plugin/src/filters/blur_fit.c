/* blurfit: scales video into the size that follows, and fills the bars with a blurred copy of it.
 *
 *   gst-launch-1.0 videotestsrc ! blurfit ! video/x-raw,width=360,height=640 ! autovideosink
 */
#include "blur_fit.h"

#include "common/frame_fitter.h"
#include "common/log.h"
#include "common/queries.h"

struct _GstBlurFit {
  GstBaseTransform parent;
  /* The streaming thread's. */
  GstCaps *input;
  FrameFitter *fitter;
};

G_DEFINE_TYPE(GstBlurFit, blur_fit, GST_TYPE_BASE_TRANSFORM)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("I420")));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("I420")));

static GstCaps *transform_caps(G_GNUC_UNUSED GstBaseTransform *base, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter) {
  g_autoptr(GstCaps) other = gst_caps_copy(caps);
  for (guint i = 0; i < gst_caps_get_size(other); i++) {
    GstStructure *structure = gst_caps_get_structure(other, i);
    gst_structure_remove_fields(structure, "width", "height", "pixel-aspect-ratio", NULL);
    if (direction == GST_PAD_SINK)
      gst_structure_set(structure, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL);
  }
  return query_filter_caps(other, filter);
}

/* A side that nothing asks for stays as it is. */
static GstCaps *fixate_caps(G_GNUC_UNUSED GstBaseTransform *base,
                            G_GNUC_UNUSED GstPadDirection direction, GstCaps *caps,
                            GstCaps *other) {
  other = gst_caps_make_writable(gst_caps_truncate(other));
  GstVideoInfo own;
  if (gst_video_info_from_caps(&own, caps)) {
    gst_structure_fixate_field_nearest_int(gst_caps_get_structure(other, 0), "width", own.width);
    gst_structure_fixate_field_nearest_int(gst_caps_get_structure(other, 0), "height", own.height);
  }
  return gst_caps_fixate(other);
}

static gboolean stop(GstBaseTransform *base) {
  g_clear_pointer(&GST_BLUR_FIT(base)->fitter, frame_fitter_free);
  gst_caps_replace(&GST_BLUR_FIT(base)->input, NULL);
  return TRUE;
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, GstCaps *out) {
  GstBlurFit *self = GST_BLUR_FIT(base);
  GstVideoInfo output;
  if (!gst_video_info_from_caps(&output, out))
    return FALSE;
  stop(base);
  log_info(self, "Fitting into %dx%d", output.width, output.height);
  self->input = gst_caps_ref(in);
  self->fitter = frame_fitter_new(&output, PICTURE_FIT_BLUR);
  return TRUE;
}

/* The fitter allocates its frames, so all of the work is done here. */
static GstFlowReturn prepare_output_buffer(GstBaseTransform *base, GstBuffer *in, GstBuffer **out) {
  GstBlurFit *self = GST_BLUR_FIT(base);
  *out = frame_fitter_fit(self->fitter, self->input, in);
  if (!*out) {
    GST_ELEMENT_ERROR(self, STREAM, FORMAT, ("A frame is not what its caps say."), (NULL));
    return GST_FLOW_ERROR;
  }
  gst_buffer_copy_into(*out, in, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  return GST_FLOW_OK;
}

static GstFlowReturn transform(G_GNUC_UNUSED GstBaseTransform *base, G_GNUC_UNUSED GstBuffer *in,
                               G_GNUC_UNUSED GstBuffer *out) {
  return GST_FLOW_OK;
}

static gboolean decide_allocation(G_GNUC_UNUSED GstBaseTransform *base, GstQuery *query) {
  query_drop_pools(query);
  return TRUE;
}

static void blur_fit_class_init(GstBlurFitClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(
      element, "Fit with blurred bars", "Filter/Converter/Video/Scaler",
      "Scales video, and fills its bars with a blurred copy", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GstBaseTransformClass *base = GST_BASE_TRANSFORM_CLASS(class);
  base->transform_caps = transform_caps;
  base->fixate_caps = fixate_caps;
  base->set_caps = set_caps;
  base->decide_allocation = decide_allocation;
  base->prepare_output_buffer = prepare_output_buffer;
  base->transform = transform;
  base->stop = stop;
}

static void blur_fit_init(G_GNUC_UNUSED GstBlurFit *self) {}
