/* keyframetimer: asks the encoder after it for a keyframe every two seconds. Encoders count frames,
 * which is no measure of time where the rate varies or is not known beforehand. Unlike stillgate,
 * it neither reads nor repeats a frame.
 *
 *   gst-launch-1.0 videotestsrc ! keyframetimer ! x264enc key-int-max=1000 ! fakesink
 */
#include "keyframe_timer.h"

#include "common/log.h"
#include "encode_once/force_keyframe.h"
#include "encode_once/keyframes.h"

#define INTERVAL (2 * GST_SECOND)

struct _GstKeyframeTimer {
  GstBaseTransform parent;
  Keyframes keyframes; /* streaming thread */
};

G_DEFINE_TYPE(GstKeyframeTimer, keyframe_timer, GST_TYPE_BASE_TRANSFORM)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

static void before_transform(GstBaseTransform *base, GstBuffer *buffer) {
  Keyframes *keyframes = &GST_KEYFRAME_TIMER(base)->keyframes;
  if (base->segment.format != GST_FORMAT_TIME)
    return;
  GstClockTime time =
      gst_segment_to_running_time(&base->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (!GST_CLOCK_TIME_IS_VALID(time) ||
      !keyframes_due(keyframes, time, GST_BUFFER_DURATION(buffer), INTERVAL))
    return;
  keyframes->last = time;
  log_debug(base, "Keyframe at %" GST_TIME_FORMAT, GST_TIME_ARGS(time));
  force_keyframe(base->srcpad, FALSE);
}

static gboolean start(GstBaseTransform *base) {
  keyframes_reset(&GST_KEYFRAME_TIMER(base)->keyframes);
  return TRUE;
}

static void keyframe_timer_class_init(GstKeyframeTimerClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Keyframe timer", "Filter/Video",
                                        "Asks an encoder for keyframes by time", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->before_transform = before_transform;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void keyframe_timer_init(GstKeyframeTimer *self) {
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
