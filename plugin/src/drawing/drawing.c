#include "drawing.h"

#include "common/element.h"
#include "common/held_frames.h"
#include "common/properties.h"
#include "common/queries.h"
#include "video_time.h"

#include <math.h>

/* Where frames come at no fixed rate, a long one is split as if they came at this one. */
#define ASSUMED_RATE 25
/* A time that falls midway between two frames goes to the later, whatever their stamps' rounding.
 */
#define SLACK GST_USECOND

enum { PROP_START = 1, PROP_END, PROP_FADE };

typedef struct {
  GstClockTime start, end, fade;
} Window;

typedef struct {
  Window window; /* Under the object lock. */

  /* The streaming thread's. */
  VideoTime time;
  gboolean has_looked;
  guint64 done; /* The frames of the queued buffer that have gone out. */
  /* The last still that was drawn on, with what, and what came of it. */
  GstBuffer *plain, *drawn;
  guint stamp_number, opacity;
} GstpipeDrawingPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(GstpipeDrawing, drawing, GST_TYPE_VIDEO_FILTER)

static GstpipeDrawingPrivate *private_of(gpointer self) {
  return drawing_get_instance_private(self);
}

/* How much of a sight is seen at `time`. Brings its `next` forward to when that changes. */
static guint opacity_at(Sight *sight, GstClockTime fade, GstClockTime time) {
  gboolean ends = GST_CLOCK_TIME_IS_VALID(sight->until);
  fade = MIN(fade, (sight->until - sight->from) / 2);
  GstClockTime inside = MIN(time - sight->from, sight->until - time);
  if (inside < fade) {
    sight->next = time;
    return lround((gdouble)STAMP_OPAQUE * inside / fade);
  }
  if (ends)
    sight->next = MIN(sight->next, sight->until - fade);
  return STAMP_OPAQUE;
}

static gboolean look(GstpipeDrawing *self, Moment moment, Sight *sight, guint *opacity) {
  GstpipeDrawingPrivate *priv = private_of(self);
  GST_OBJECT_LOCK(self);
  Window window = priv->window;
  GST_OBJECT_UNLOCK(self);
  window.end = window.end ? window.end : GST_CLOCK_TIME_NONE;
  moment.start = window.start;
  gboolean shown = moment.time >= window.start && moment.time < window.end;
  *sight = (Sight){NULL, window.start, window.end, GST_CLOCK_TIME_NONE};
  /* A drawing that cannot be made is told of at once, and not only when its time has come. */
  if ((shown || !priv->has_looked) && !GSTPIPE_DRAWING_GET_CLASS(self)->look(self, &moment, sight))
    return FALSE;
  priv->has_looked = TRUE;
  sight->from = MAX(sight->from, window.start);
  sight->until = MIN(sight->until, window.end);
  if (!shown)
    *sight = (Sight){.next = moment.time < window.start ? window.start : GST_CLOCK_TIME_NONE};
  *opacity = sight->stamp ? opacity_at(sight, window.fade, moment.time) : 0;
  return TRUE;
}

static void forget_still(GstpipeDrawingPrivate *priv) {
  gst_buffer_replace(&priv->plain, NULL);
  gst_buffer_replace(&priv->drawn, NULL);
}

/* Draws on a writable buffer. A still that comes again is given the pixels of the last time. */
static gboolean draw(GstpipeDrawing *self, GstBuffer *buffer, const Stamp *stamp, guint opacity) {
  GstpipeDrawingPrivate *priv = private_of(self);
  if (priv->plain && frames_share_memory(priv->plain, buffer) &&
      priv->stamp_number == stamp_number(stamp) && priv->opacity == opacity) {
    gst_buffer_remove_all_memory(buffer);
    return gst_buffer_copy_into(buffer, priv->drawn, GST_BUFFER_COPY_MEMORY, 0, -1);
  }
  forget_still(priv);
  gboolean is_still =
      gst_buffer_n_memory(buffer) == 1 && GST_MEMORY_IS_READONLY(gst_buffer_peek_memory(buffer, 0));
  g_autoptr(GstBuffer) plain = is_still ? gst_buffer_copy(buffer) : NULL;
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, &GST_VIDEO_FILTER(self)->in_info, buffer,
                           GST_MAP_READWRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return FALSE;
  stamp_draw(stamp, &frame, opacity);
  gst_video_frame_unmap(&frame);
  if (plain) {
    GST_MINI_OBJECT_FLAG_SET(gst_buffer_peek_memory(buffer, 0), GST_MEMORY_FLAG_READONLY);
    priv->plain = g_steal_pointer(&plain);
    priv->drawn = gst_buffer_copy(buffer);
    priv->stamp_number = stamp_number(stamp);
    priv->opacity = opacity;
  }
  return TRUE;
}

/* The frames that the queued buffer stands for. */
typedef struct {
  GstVideoInfo grid;
  GstBuffer *buffer;
  guint64 count;
  GstClockTimeDiff time;
} Frames;

static Frames frames_of(GstBaseTransform *base) {
  Frames frames = {GST_VIDEO_FILTER(base)->in_info, base->queued_buf, 0, 0};
  if (frames.grid.fps_n <= 0)
    frames.grid.fps_n = ASSUMED_RATE, frames.grid.fps_d = 1;
  frames.count = frames_in(&frames.grid, frames.buffer);
  frames.time = video_time_of(&private_of(base)->time, base->sinkpad, &base->segment,
                              GST_BUFFER_PTS(frames.buffer));
  return frames;
}

static GstClockTime middle_of(const Frames *frames, guint64 index) {
  GstClockTime pts = GST_BUFFER_PTS(frames->buffer);
  GstClockTime begins = frames_time(&frames->grid, frames->buffer, index) - pts;
  GstClockTime ends = frames_time(&frames->grid, frames->buffer, index + 1) - pts;
  return MAX(frames->time + (GstClockTimeDiff)(begins + ends) / 2 - SLACK, 0);
}

/* The first frame after `index` that is at `time` or later, or else the count. */
static guint64 first_at(const Frames *frames, guint64 index, GstClockTime time) {
  guint64 low = index + 1, high = frames->count;
  while (low < high) {
    guint64 middle = low + (high - low) / 2;
    if (middle_of(frames, middle) >= time)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

/* Gives the next run of the queued buffer's frames on which the same is drawn. */
static GstFlowReturn generate_output(GstBaseTransform *base, GstBuffer **output) {
  GstpipeDrawing *self = GSTPIPE_DRAWING(base);
  GstpipeDrawingPrivate *priv = private_of(self);
  if (!base->queued_buf)
    return GST_FLOW_OK;
  Frames frames = frames_of(base);
  Moment moment = {&GST_VIDEO_FILTER(self)->in_info, middle_of(&frames, priv->done), 0,
                   GST_CLOCK_TIME_NONE, priv->time.live};
  GST_OBJECT_LOCK(self);
  gboolean plays = GST_STATE(self) == GST_STATE_PLAYING && GST_ELEMENT_CLOCK(self);
  GST_OBJECT_UNLOCK(self);
  if (plays)
    moment.now = MAX(element_running_time(GST_ELEMENT(self)) + priv->time.lead, 0);
  Sight sight;
  guint opacity;
  if (!look(self, moment, &sight, &opacity))
    return GST_FLOW_ERROR;

  guint64 end = first_at(&frames, priv->done, sight.next);
  g_autoptr(GstBuffer) run = frames_slice(&frames.grid, frames.buffer, priv->done, end);
  priv->done = end;
  if (end == frames.count)
    gst_buffer_replace(&base->queued_buf, NULL);
  if (opacity > 0) {
    run = gst_buffer_make_writable(run);
    if (!draw(self, run, sight.stamp, opacity)) {
      GST_ELEMENT_ERROR(self, STREAM, FORMAT, ("A frame is not of the size that its caps give."),
                        (NULL));
      return GST_FLOW_ERROR;
    }
  }
  *output = g_steal_pointer(&run);
  return GST_FLOW_OK;
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *base, gboolean is_discont,
                                         GstBuffer *buffer) {
  /* What is left of the last one was refused downstream. */
  gst_buffer_replace(&base->queued_buf, NULL);
  private_of(base)->done = 0;
  return GST_BASE_TRANSFORM_CLASS(drawing_parent_class)
      ->submit_input_buffer(base, is_discont, buffer);
}

static gboolean sink_event(GstBaseTransform *base, GstEvent *event) {
  video_time_event(&private_of(base)->time, event);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS)
    forget_still(private_of(base));
  return GST_BASE_TRANSFORM_CLASS(drawing_parent_class)->sink_event(base, event);
}

/* An encoder asks for as many buffers as it holds. Those are mostly copies that are made here, so a
 * decoder would fill and go round that many more for nothing. */
static gboolean propose_allocation(GstBaseTransform *base, GstQuery *decided, GstQuery *query) {
  if (!GST_BASE_TRANSFORM_CLASS(drawing_parent_class)->propose_allocation(base, decided, query))
    return FALSE;
  query_drop_pools(query);
  return TRUE;
}

static gboolean stop(GstBaseTransform *base) {
  GstpipeDrawingPrivate *priv = private_of(base);
  gst_buffer_replace(&base->queued_buf, NULL);
  forget_still(priv);
  priv->time = (VideoTime){0};
  priv->has_looked = FALSE;
  return TRUE;
}

static GstClockTime *time_of(GObject *object, guint id) {
  Window *window = &private_of(object)->window;
  return id == PROP_START ? &window->start : id == PROP_END ? &window->end : &window->fade;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  *time_of(object, id) = g_value_get_uint64(value);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  g_value_set_uint64(value, *time_of(object, id));
  GST_OBJECT_UNLOCK(object);
}

static void install_time(GObjectClass *class, guint id, const gchar *name, const gchar *blurb) {
  g_object_class_install_property(
      class, id, g_param_spec_uint64(name, name, blurb, 0, G_MAXINT64, 0, PROPERTY_WHILE_PLAYING));
}

void drawing_class_add_pads(GstpipeDrawingClass *class, const gchar *text) {
  g_autoptr(GstCaps) caps = gst_caps_from_string(text);
  gst_element_class_add_pad_template(
      GST_ELEMENT_CLASS(class), gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template(
      GST_ELEMENT_CLASS(class), gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}

static void drawing_class_init(GstpipeDrawingClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  install_time(object, PROP_START, "start", "When it comes, in nanoseconds of the video");
  install_time(object, PROP_END, "end", "When it goes, in nanoseconds of the video; 0 is never");
  install_time(object, PROP_FADE, "fade", "The nanoseconds that it takes to come, and to go");

  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(class);
  transform->submit_input_buffer = submit_input_buffer;
  transform->propose_allocation = propose_allocation;
  transform->generate_output = generate_output;
  transform->sink_event = sink_event;
  transform->stop = stop;
  /* It works in place, so questions about memory are for the element after it. */
  transform->transform = NULL;
}

static void drawing_init(GstpipeDrawing *self) {
  /* A buffer may stand for many frames, so a late one must not be dropped. */
  gst_base_transform_set_qos_enabled(GST_BASE_TRANSFORM(self), FALSE);
}
