/* firstframe: passes one frame and ends the stream, then swallows the rest, so that a tee before it
 * goes on. From GStreamer 1.20, `errorignore ignore-eos=true ! imagefreeze num-buffers=1` does
 * that.
 *
 *   gst-launch-1.0 videotestsrc ! firstframe ! pngenc ! filesink location=a.png
 */
#include "first_frame.h"

#include "common/log.h"

struct _GstFirstFrame {
  GstBaseTransform parent;
  gboolean done; /* streaming thread */
};

G_DEFINE_TYPE(GstFirstFrame, first_frame, GST_TYPE_BASE_TRANSFORM)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

/* The frame is pushed from here, since the base class would hand an EOS back upstream. */
static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *buffer) {
  GstFirstFrame *self = GST_FIRST_FRAME(base);
  if (self->done)
    return GST_BASE_TRANSFORM_FLOW_DROPPED;
  self->done = TRUE;
  log_info(self, "Passing the frame at %" GST_TIME_FORMAT " and no other",
           GST_TIME_ARGS(GST_BUFFER_PTS(buffer)));
  GstFlowReturn flow = gst_pad_push(base->srcpad, gst_buffer_ref(buffer));
  if (flow != GST_FLOW_OK && flow != GST_FLOW_EOS)
    return flow;
  gst_pad_push_event(base->srcpad, gst_event_new_eos());
  return GST_BASE_TRANSFORM_FLOW_DROPPED;
}

/* Nothing may follow the end, and a refused event would fail the stream before it. */
static gboolean sink_event(GstBaseTransform *base, GstEvent *event) {
  if (GST_EVENT_IS_SERIALIZED(event) && GST_FIRST_FRAME(base)->done) {
    gst_event_unref(event);
    return TRUE;
  }
  return GST_BASE_TRANSFORM_CLASS(first_frame_parent_class)->sink_event(base, event);
}

static gboolean start(GstBaseTransform *base) {
  GST_FIRST_FRAME(base)->done = FALSE;
  return TRUE;
}

static void first_frame_class_init(GstFirstFrameClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "First frame", "Filter/Video",
                                        "Passes one frame, and swallows the rest", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->transform_ip = transform_ip;
  GST_BASE_TRANSFORM_CLASS(class)->sink_event = sink_event;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void first_frame_init(GstFirstFrame *self) {
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
