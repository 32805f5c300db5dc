/* steadycaps: gives its first buffer's caps for ever, so that an encoder or a muxer never sees
 * a change. The converters before it are made to bring later parts to the same size and format. A
 * part at another frame rate keeps its frames and their times. Coded video cannot be converted, so
 * it passes as it is, with a warning if its size changes: its keyframes must say what they are.
 *
 *   gst-launch-1.0 concat name=c ! videoconvert ! videoscale ! steadycaps ! autovideosink \
 *     videotestsrc num-buffers=60 ! c. \
 *     videotestsrc num-buffers=60 ! video/x-raw,width=640,height=360 ! c.
 */
#include "steady_caps.h"

#include "common/log.h"
#include "common/queries.h"

#include <gst/video/video.h>

struct _GstSteadyCaps {
  GstBaseTransform parent;
  /* Written by the streaming thread, under the object lock. NULL until the first buffer. */
  GstCaps *given, *demanded;
};

G_DEFINE_TYPE(GstSteadyCaps, steady_caps, GST_TYPE_BASE_TRANSFORM)

#define CAPS                                                                                       \
  GST_STATIC_CAPS("video/x-raw(ANY); audio/x-raw; video/x-h264; video/x-h265; image/jpeg")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

/* The fields that say how to read a buffer's bytes. */
static const gchar *const LAYOUT[] = {
    "format", "width",    "height", "pixel-aspect-ratio", "colorimetry",
    "rate",   "channels", "layout", "channel-mask",       NULL,
};

static const gchar *const CODED_LAYOUT[] = {"stream-format", "alignment", NULL};

static gboolean is_coded(GstCaps *caps) {
  return !g_str_has_suffix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), "/x-raw");
}

/* What later caps must have, for their buffers to pass for ones of `caps`. */
static GstCaps *demands_of(GstCaps *caps) {
  GstVideoInfo info;
  gboolean video = gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw");
  /* Written anew, video caps spell out the fields that they left to defaults. */
  GstCaps *result = video && gst_video_info_from_caps(&info, caps) ? gst_video_info_to_caps(&info)
                                                                   : gst_caps_copy(caps);
  gst_caps_set_features(result, 0, gst_caps_features_copy(gst_caps_get_features(caps, 0)));
  GstStructure *fields = gst_caps_get_structure(result, 0);
  for (int i = gst_structure_n_fields(fields) - 1; i >= 0; i--) {
    const gchar *name = gst_structure_nth_field_name(fields, i);
    if (!g_strv_contains(is_coded(caps) ? CODED_LAYOUT : LAYOUT, name))
      gst_structure_remove_field(fields, name);
  }
  return result;
}

static GstCaps *transform_caps(GstBaseTransform *base, GstPadDirection direction, GstCaps *caps,
                               GstCaps *filter) {
  GstSteadyCaps *self = GST_STEADY_CAPS(base);
  GST_OBJECT_LOCK(self);
  GstCaps *here = direction == GST_PAD_SINK ? self->demanded : self->given;
  GstCaps *there = direction == GST_PAD_SINK ? self->given : self->demanded;
  g_autoptr(GstCaps) result = !here                                ? gst_caps_ref(caps)
                              : gst_caps_can_intersect(caps, here) ? gst_caps_ref(there)
                                                                   : gst_caps_new_empty();
  GST_OBJECT_UNLOCK(self);
  return query_filter_caps(result, filter);
}

static gchar *size_of(GstCaps *caps) {
  gint width = 0, height = 0;
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "width", &width);
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "height", &height);
  return g_strdup_printf("%dx%d", width, height);
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *in, G_GNUC_UNUSED GstCaps *out) {
  GstCaps *given = GST_STEADY_CAPS(base)->given;
  if (!given)
    return TRUE;
  log_info(base, "Passing for the first caps: %" GST_PTR_FORMAT, in);
  g_autofree gchar *first = size_of(given), *size = size_of(in);
  if (is_coded(in) && !g_str_equal(first, size))
    GST_ELEMENT_WARNING(base, STREAM, FORMAT,
                        ("The copied video has changed from %s to %s. The file holds both sizes, "
                         "which some players cannot show. To keep the first, leave out codec: "
                         "\"copy\".",
                         first, size),
                        (NULL));
  return TRUE;
}

/* Caps that no buffer has had do not count: videoflip, for one, corrects its first. */
static void before_transform(GstBaseTransform *base, G_GNUC_UNUSED GstBuffer *buffer) {
  GstSteadyCaps *self = GST_STEADY_CAPS(base);
  GstCaps *caps = self->given ? NULL : gst_pad_get_current_caps(base->srcpad);
  if (!caps)
    return;
  log_info(self, "Keeping %" GST_PTR_FORMAT, caps);
  GST_OBJECT_LOCK(self);
  self->given = caps;
  self->demanded = demands_of(caps);
  GST_OBJECT_UNLOCK(self);
}

static gboolean stop(GstBaseTransform *base) {
  GstSteadyCaps *self = GST_STEADY_CAPS(base);
  GST_OBJECT_LOCK(self);
  gst_caps_replace(&self->given, NULL);
  gst_caps_replace(&self->demanded, NULL);
  GST_OBJECT_UNLOCK(self);
  return TRUE;
}

static void steady_caps_class_init(GstSteadyCapsClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Steady caps", "Filter/Video/Audio",
                                        "Holds a stream to its first size and format", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->transform_caps = transform_caps;
  GST_BASE_TRANSFORM_CLASS(class)->set_caps = set_caps;
  GST_BASE_TRANSFORM_CLASS(class)->before_transform = before_transform;
  GST_BASE_TRANSFORM_CLASS(class)->stop = stop;
}

static void steady_caps_init(GstSteadyCaps *self) {
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
