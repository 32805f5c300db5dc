/* evenpad: makes an odd width or height even, as 4:2:0 encoders need, by repeating the last column
 * or row. Interlaced video gets an even height in each field. Other pictures pass untouched.
 *
 *   gst-launch-1.0 videotestsrc ! video/x-raw,width=321,height=241 ! evenpad ! x264enc ! fakesink
 */
#include "even_pad.h"

#include "common/log.h"
#include "common/queries.h"

#include <string.h>

struct _GstEvenPad {
  GstVideoFilter parent;
};

G_DEFINE_TYPE(GstEvenPad, even_pad, GST_TYPE_VIDEO_FILTER)

/* Formats whose plane N holds component N, in whole bytes a pixel. */
#define CAPS                                                                                       \
  GST_VIDEO_CAPS_MAKE("{ I420, NV12, YV12, NV21, Y42B, Y444, I420_10LE, I422_10LE, Y444_10LE, "    \
                      "P010_10LE, A420, GRAY8, RGBA, BGRA, RGBx, BGRx, RGB, BGR }")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(CAPS));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(CAPS));

static int round_up(int size, int step) {
  return size > G_MAXINT - step ? size : GST_ROUND_UP_N(size, step);
}

/* Replaces a dimension with the sizes that it can have on the other pad. */
static void transform_dimension(GstStructure *structure, const char *name, int step,
                                gboolean downstream) {
  const GValue *value = gst_structure_get_value(structure, name);
  int low = 1, high = G_MAXINT;
  if (value && G_VALUE_HOLDS_INT(value)) {
    low = high = g_value_get_int(value);
  } else if (value && GST_VALUE_HOLDS_INT_RANGE(value)) {
    low = gst_value_get_int_range_min(value);
    high = gst_value_get_int_range_max(value);
  }
  low = downstream ? round_up(low, step) : MAX(1, round_up(low, step) - step + 1);
  high = downstream ? round_up(high, step) : high;
  if (low >= high)
    gst_structure_set(structure, name, G_TYPE_INT, high, NULL);
  else
    gst_structure_set(structure, name, GST_TYPE_INT_RANGE, low, high, NULL);
}

static GstCaps *transform_caps(G_GNUC_UNUSED GstBaseTransform *base, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter) {
  g_autoptr(GstCaps) result = gst_caps_copy(caps);
  for (guint i = 0; i < gst_caps_get_size(result); i++) {
    GstStructure *structure = gst_caps_get_structure(result, i);
    const gchar *mode = gst_structure_get_string(structure, "interlace-mode");
    gboolean has_fields = mode && !g_str_equal(mode, "progressive");
    transform_dimension(structure, "width", 2, direction == GST_PAD_SINK);
    transform_dimension(structure, "height", has_fields ? 4 : 2, direction == GST_PAD_SINK);
  }
  return query_filter_caps(result, filter);
}

static gboolean set_info(GstVideoFilter *filter, G_GNUC_UNUSED GstCaps *in_caps, GstVideoInfo *in,
                         G_GNUC_UNUSED GstCaps *out_caps, GstVideoInfo *out) {
  if (in->width == out->width && in->height == out->height)
    log_info(filter, "Passing %dx%d untouched", in->width, in->height);
  else
    log_info(filter, "Padding %dx%d to %dx%d", in->width, in->height, out->width, out->height);
  return TRUE;
}

static GstFlowReturn transform_frame(G_GNUC_UNUSED GstVideoFilter *filter, GstVideoFrame *in,
                                     GstVideoFrame *out) {
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES(in); plane++) {
    gsize pixel = GST_VIDEO_FRAME_COMP_PSTRIDE(in, plane);
    gsize row = GST_VIDEO_FRAME_COMP_WIDTH(in, plane) * pixel;
    gboolean wider = GST_VIDEO_FRAME_COMP_WIDTH(out, plane) > GST_VIDEO_FRAME_COMP_WIDTH(in, plane);
    gssize last_row = GST_VIDEO_FRAME_COMP_HEIGHT(in, plane) - 1;
    for (gssize y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(out, plane); y++) {
      const guint8 *from = (const guint8 *)GST_VIDEO_FRAME_PLANE_DATA(in, plane) +
                           MIN(y, last_row) * GST_VIDEO_FRAME_PLANE_STRIDE(in, plane);
      guint8 *to = (guint8 *)GST_VIDEO_FRAME_PLANE_DATA(out, plane) +
                   y * GST_VIDEO_FRAME_PLANE_STRIDE(out, plane);
      memcpy(to, from, row);
      if (wider)
        memcpy(to + row, from + row - pixel, pixel);
    }
  }
  return GST_FLOW_OK;
}

static void even_pad_class_init(GstEvenPadClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Even padding", "Filter/Converter/Video",
                                        "Pads an odd width or height by repeating the edge",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->passthrough_on_same_caps = TRUE;
  GST_BASE_TRANSFORM_CLASS(class)->transform_caps = transform_caps;
  GST_VIDEO_FILTER_CLASS(class)->set_info = set_info;
  GST_VIDEO_FILTER_CLASS(class)->transform_frame = transform_frame;
}

static void even_pad_init(GstEvenPad *self) {
  /* Whether a late frame is dropped is not for padding to decide. */
  gst_base_transform_set_qos_enabled(GST_BASE_TRANSFORM(self), FALSE);
}
