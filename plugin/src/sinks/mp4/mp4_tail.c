/* mp4tail: keeps mp4mux and qtmux from hiding the last frames of video with B-frames.
 *
 *   gst-launch-1.0 filesrc location=in.webm ! decodebin ! x264enc ! h264parse ! mp4tail \
 *     ! mp4mux ! filesink location=out.mp4
 *
 * The muxers end a track's edit list at the last decoding time plus that packet's duration. Where
 * frames are not evenly spaced, some are due later than that, and players leave them out. A
 * packet's duration counts only if it is the last, so each is given the one that it would then
 * need, and none has to be held back. */
#include "mp4_tail.h"

#include "common/log.h"

/* For a frame that does not say how long it lasts. */
#define USUAL_DURATION (GST_SECOND / 25)
/* A frame that is briefer than this could be lost to the rounding of the edit list. */
#define SHORTEST GST_MSECOND

struct _GstMp4Tail {
  GstBaseTransform parent;
  /* Streaming thread. */
  gboolean begun;
  GstClockTimeDiff delay; /* from the first packet's decoding to its showing */
  GstClockTime end;       /* of the frames of this segment so far */
};

G_DEFINE_TYPE(GstMp4Tail, mp4_tail, GST_TYPE_BASE_TRANSFORM)

#define CAPS GST_STATIC_CAPS("video/x-h264; video/x-h265")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

/* The muxers round the first frame's delay once for its sample and once for the edit list, which
 * hides that frame where the two differ. A delay of whole frames rounds alike in their time scales,
 * and so does one of whole fiftieths of a second. */
static void round_first_delay(GstBaseTransform *base, GstBuffer *buffer) {
  const GstClockTime step = GST_SECOND / 50;
  GstClockTimeDiff delay = GST_CLOCK_DIFF(GST_BUFFER_DTS(buffer), GST_BUFFER_PTS(buffer));
  if (delay <= 0 || GST_BUFFER_DTS(buffer) < step)
    return;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(base->sinkpad);
  gint frames = 0, seconds = 1;
  if (caps)
    gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &frames, &seconds);
  GstClockTime frame = frames > 0 ? gst_util_uint64_scale_int(GST_SECOND, seconds, frames) : 0;
  if (frame == 0 || (delay + GST_USECOND) % frame > 2 * GST_USECOND)
    GST_BUFFER_DTS(buffer) -= (step - delay % step) % step;
}

static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *buffer) {
  GstMp4Tail *self = GST_MP4_TAIL(base);
  if (!GST_BUFFER_PTS_IS_VALID(buffer) || !GST_BUFFER_DTS_IS_VALID(buffer))
    return GST_FLOW_OK;
  if (!self->begun)
    round_first_delay(base, buffer);
  GstClockTime pts = GST_BUFFER_PTS(buffer), dts = GST_BUFFER_DTS(buffer);
  if (!self->begun) {
    self->begun = TRUE;
    self->delay = GST_CLOCK_DIFF(dts, pts);
    log_info(self, "Frames are shown %" GST_STIME_FORMAT " after their decoding",
             GST_STIME_ARGS(self->delay));
  }
  gboolean timed = GST_BUFFER_DURATION_IS_VALID(buffer) && GST_BUFFER_DURATION(buffer) >= SHORTEST;
  self->end = MAX(self->end, pts + (timed ? GST_BUFFER_DURATION(buffer) : USUAL_DURATION));
  GstClockTimeDiff needed = GST_CLOCK_DIFF(dts, self->end) - self->delay;
  if (needed > 0)
    GST_BUFFER_DURATION(buffer) = needed;
  return GST_FLOW_OK;
}

static gboolean sink_event(GstBaseTransform *base, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT)
    GST_MP4_TAIL(base)->end = 0;
  return GST_BASE_TRANSFORM_CLASS(mp4_tail_parent_class)->sink_event(base, event);
}

static gboolean start(GstBaseTransform *base) {
  GST_MP4_TAIL(base)->begun = FALSE;
  return TRUE;
}

static void mp4_tail_class_init(GstMp4TailClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "MP4 tail", "Filter/Video",
                                        "Keeps an MP4 muxer from hiding the last frames",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->transform_ip = transform_ip;
  GST_BASE_TRANSFORM_CLASS(class)->sink_event = sink_event;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void mp4_tail_init(G_GNUC_UNUSED GstMp4Tail *self) {}
