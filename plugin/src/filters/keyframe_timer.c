/* keyframetimer: asks the encoder after it for a keyframe at each interval. Encoders count frames,
 * which is no measure of time where the rate varies or is not known beforehand. Unlike stillgate,
 * it neither reads nor repeats a frame.
 *
 *   gst-launch-1.0 videotestsrc ! keyframetimer ! x264enc key-int-max=1000 ! fakesink
 */
#include "keyframe_timer.h"

#include "common/log.h"
#include "common/properties.h"
#include "encode_once/force_keyframe.h"
#include "encode_once/keyframes.h"

#define DEFAULT_INTERVAL (2 * GST_SECOND)

struct _GstKeyframeTimer {
  GstBaseTransform parent;
  Keyframes keyframes;   /* streaming thread */
  GstClockTime interval; /* object lock */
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
  GST_OBJECT_LOCK(base);
  GstClockTime interval = GST_KEYFRAME_TIMER(base)->interval;
  GST_OBJECT_UNLOCK(base);
  GstClockTime time =
      gst_segment_to_running_time(&base->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (!GST_CLOCK_TIME_IS_VALID(time) ||
      !keyframes_due(keyframes, time, GST_BUFFER_DURATION(buffer), interval))
    return;
  log_debug(base, "Keyframe at %" GST_TIME_FORMAT, GST_TIME_ARGS(time));
  /* x264enc dates a request for its first frame 1000 hours on, and then ignores those of sinks. */
  if (GST_CLOCK_TIME_IS_VALID(keyframes->last))
    force_keyframe(base->srcpad, FALSE);
  else
    force_keyframe_prepare(base->srcpad);
  keyframes->last = time;
}

static gboolean start(GstBaseTransform *base) {
  keyframes_reset(&GST_KEYFRAME_TIMER(base)->keyframes);
  return TRUE;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  GST_KEYFRAME_TIMER(object)->interval = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_uint64(value, GST_KEYFRAME_TIMER(object)->interval);
  GST_OBJECT_UNLOCK(object);
}

static void keyframe_timer_class_init(GstKeyframeTimerClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(object, 1,
                                  g_param_spec_uint64("keyframe-interval", "Keyframe interval",
                                                      "Nanoseconds from one keyframe to the next",
                                                      1, 3600 * GST_SECOND, DEFAULT_INTERVAL,
                                                      PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Keyframe timer", "Filter/Video",
                                        "Asks an encoder for keyframes by time", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->before_transform = before_transform;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void keyframe_timer_init(GstKeyframeTimer *self) {
  self->interval = DEFAULT_INTERVAL;
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
