/* picturetimer: passes the frame that is nearest to each multiple of an interval, from the first
 * frame on. A picture that has not changed is not encoded again, where a picturefilesink follows
 * with no queue between them.
 *
 *   gst-launch-1.0 videotestsrc num-buffers=300 ! picturetimer interval=2000000000 ! jpegenc \
 *     ! picturefilesink location={n}.jpg */
#include "picture_timer.h"

#include "common/held_frames.h"
#include "common/log.h"
#include "common/properties.h"
#include "picture_sink.h"

/* Containers round times to this. */
#define TIME_ERROR GST_MSECOND

struct _GstPictureTimer {
  GstBaseTransform parent;
  GstClockTime interval; /* under the object lock */

  /* The streaming thread's. */
  GstClockTime frame_length; /* 0 at a variable rate */
  GstClockTime due, reached; /* running times; `due` is none before the first frame */
  GstBuffer *last;           /* that was passed */
};

G_DEFINE_TYPE(GstPictureTimer, picture_timer, GST_TYPE_BASE_TRANSFORM)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw(ANY)"));

static GstClockTime interval_of(gpointer self) {
  GST_OBJECT_LOCK(self);
  GstClockTime interval = GST_PICTURE_TIMER(self)->interval;
  GST_OBJECT_UNLOCK(self);
  return interval;
}

static gboolean write_again(GstPad *pad) {
  g_autoptr(GstQuery) query =
      gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(PICTURE_SINK_AGAIN));
  return gst_pad_peer_query(pad, query);
}

static GstFlowReturn pass(GstPictureTimer *self, GstBuffer *buffer) {
  GstPad *pad = GST_BASE_TRANSFORM_SRC_PAD(self);
  gboolean is_repeat = self->last && frames_share_memory(self->last, buffer) && write_again(pad);
  log_debug(self, "%s picture at %" GST_TIME_FORMAT, is_repeat ? "The same" : "A new",
            GST_TIME_ARGS(self->due));
  if (is_repeat)
    return GST_FLOW_OK;
  gst_buffer_replace(&self->last, buffer);
  return gst_pad_push(pad, gst_buffer_ref(buffer));
}

static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *buffer) {
  GstPictureTimer *self = GST_PICTURE_TIMER(base);
  GstClockTime start = self->reached, interval = interval_of(self);
  GstClockTime length =
      GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : self->frame_length;
  if (GST_BUFFER_PTS_IS_VALID(buffer) && base->segment.format == GST_FORMAT_TIME)
    start = gst_segment_to_running_time(&base->segment, GST_FORMAT_TIME,
                                        MAX(buffer->pts, base->segment.start));
  if (!GST_CLOCK_TIME_IS_VALID(start))
    return GST_BASE_TRANSFORM_FLOW_DROPPED;
  self->reached = start + length;
  if (!GST_CLOCK_TIME_IS_VALID(self->due))
    self->due = start;
  /* A gap in the stream gives one picture, however many were due in it. */
  if (self->due < start)
    self->due += (start - self->due) / interval * interval;

  /* Times that lie this near to the buffer's end are nearer to the next frame. */
  GstClockTime margin = MAX(MIN(self->frame_length, length) / 2, TIME_ERROR);
  for (; self->due <= start || self->due + margin < self->reached; self->due += interval) {
    GstFlowReturn flow = pass(self, buffer);
    if (flow != GST_FLOW_OK)
      return flow;
  }
  return GST_BASE_TRANSFORM_FLOW_DROPPED;
}

static gboolean set_caps(GstBaseTransform *base, GstCaps *caps, G_GNUC_UNUSED GstCaps *out) {
  GstPictureTimer *self = GST_PICTURE_TIMER(base);
  gint n = 0, d = 1;
  gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &n, &d);
  self->frame_length = n > 0 ? gst_util_uint64_scale_int(GST_SECOND, d, n) : 0;
  gst_buffer_replace(&self->last, NULL);
  return TRUE;
}

static gboolean reset(GstBaseTransform *base) {
  GstPictureTimer *self = GST_PICTURE_TIMER(base);
  self->due = GST_CLOCK_TIME_NONE;
  self->reached = 0;
  gst_buffer_replace(&self->last, NULL);
  return TRUE;
}

static gboolean sink_event(GstBaseTransform *base, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
    reset(base);
  return GST_BASE_TRANSFORM_CLASS(picture_timer_parent_class)->sink_event(base, event);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  GST_PICTURE_TIMER(object)->interval = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_uint64(value, interval_of(object));
}

static void picture_timer_class_init(GstPictureTimerClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, 1,
      g_param_spec_uint64("interval", "Interval", "Nanoseconds from one picture to the next",
                          GST_MSECOND, G_MAXINT64, GST_SECOND, PROPERTY_WHILE_PLAYING));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Picture timer", "Filter/Video",
                                        "Passes a frame every so often", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GstBaseTransformClass *base = GST_BASE_TRANSFORM_CLASS(class);
  base->transform_ip = transform_ip;
  base->set_caps = set_caps;
  base->sink_event = sink_event;
  base->start = base->stop = reset;
}

static void picture_timer_init(GstPictureTimer *self) {
  self->interval = GST_SECOND;
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
}
