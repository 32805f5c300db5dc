/* h264keys: stands after h264parse, which takes every I picture for a keyframe, and unmarks those
 * from which a player cannot start. The picture that a written fade leads to is one.
 *
 *   gst-launch-1.0 filesrc location=a.mp4 ! qtdemux ! h264parse ! h264keys ! matroskamux ! \
 *     filesink location=a.mkv
 */
#include "h264_keys.h"

#include "common/log.h"
#include "decode/open_start.h"

struct _GstH264Keys {
  GstBaseTransform parent;
  gboolean has_entries; /* streaming thread; a stream with none needs what it has */
};

G_DEFINE_TYPE(GstH264Keys, h264_keys, GST_TYPE_BASE_TRANSFORM)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-h264"));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-h264"));

static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *packet) {
  GstH264Keys *self = GST_H264_KEYS(base);
  if (open_start_entry(base->sinkpad, packet) != ENTRY_NONE) {
    self->has_entries = TRUE;
  } else if (self->has_entries && !GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT)) {
    log_debug(self, "No keyframe at %" GST_TIME_FORMAT, GST_TIME_ARGS(GST_BUFFER_PTS(packet)));
    GST_BUFFER_FLAG_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT);
  }
  return GST_FLOW_OK;
}

static gboolean start(GstBaseTransform *base) {
  GST_H264_KEYS(base)->has_entries = FALSE;
  return TRUE;
}

static void h264_keys_class_init(GstH264KeysClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "H.264 keyframes", "Filter/Video",
                                        "Unmarks I pictures that are no keyframes", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->transform_ip = transform_ip;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void h264_keys_init(G_GNUC_UNUSED GstH264Keys *self) {}
