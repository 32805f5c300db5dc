/* lastframe: changes nothing, and tells a watcher how many frames have passed, how long ago the
 * last one ended, and what it showed. Of coded video it keeps the last keyframe.
 *
 *   GST_DEBUG=lastframe:4 gst-launch-1.0 videotestsrc num-buffers=30 ! lastframe ! fakesink
 */
#include "last_frame.h"

#include "common/element.h"
#include "common/held_frames.h"
#include "common/log.h"
#include "common/queries.h"

enum { PROP_FRAMES = 1, PROP_IDLE, PROP_LAST };

struct _GstLastFrame {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Object lock. */
  GstVideoInfo info; /* of no format unless the video is raw */
  guint64 frames;
  gint64 busy_until; /* monotonic time; 0 before the first buffer */
  GstCaps *caps;
  GstBuffer *buffer;
};

G_DEFINE_TYPE(GstLastFrame, last_frame, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  GstLastFrame *self = GST_LAST_FRAME(parent);
  GstClockTime duration = GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : 0;
  GST_OBJECT_LOCK(self);
  self->frames += frames_in(&self->info, buffer);
  self->busy_until = g_get_monotonic_time() + GST_TIME_AS_USECONDS(duration);
  gboolean is_raw = GST_VIDEO_INFO_FORMAT(&self->info) != GST_VIDEO_FORMAT_UNKNOWN;
  if (is_raw || !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT))
    gst_buffer_replace(&self->buffer, buffer);
  GST_OBJECT_UNLOCK(self);
  return gst_pad_push(self->srcpad, buffer);
}

static void forget(GstLastFrame *self, GstCaps *caps) {
  GST_OBJECT_LOCK(self);
  gst_buffer_replace(&self->buffer, NULL);
  gst_caps_replace(&self->caps, caps);
  if (!caps || !gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw") ||
      !gst_video_info_from_caps(&self->info, caps))
    gst_video_info_init(&self->info);
  GST_OBJECT_UNLOCK(self);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *caps;
    gst_event_parse_caps(event, &caps);
    log_info(parent, "Watching %" GST_PTR_FORMAT, caps);
    forget(GST_LAST_FRAME(parent), caps);
  }
  return gst_pad_event_default(pad, parent, event);
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstLastFrame *self = GST_LAST_FRAME(parent);
  gboolean allocates = GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION;
  /* A source that asks this is about to want all its buffers back. */
  if (allocates || GST_QUERY_TYPE(query) == GST_QUERY_DRAIN) {
    GST_OBJECT_LOCK(self);
    g_autoptr(GstBuffer) lent = g_steal_pointer(&self->buffer);
    self->buffer = lent ? gst_buffer_copy_deep(lent) : NULL;
    GST_OBJECT_UNLOCK(self);
  }
  gboolean answered = gst_pad_query_default(pad, parent, query);
  if (answered && allocates)
    query_reserve_buffer(query);
  return answered;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstLastFrame *self = GST_LAST_FRAME(element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(last_frame_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    forget(self, NULL);
    GST_OBJECT_LOCK(self);
    self->frames = self->busy_until = 0;
    GST_OBJECT_UNLOCK(self);
  }
  return result;
}

/* A copy of a raw frame in the default layout, or NULL if it cannot be mapped. */
static GstBuffer *in_plain_layout(GstVideoInfo *info, GstBuffer *buffer) {
  GstVideoFrame from, to;
  if (!gst_video_frame_map(&from, info, buffer, GST_MAP_READ))
    return NULL;
  GstBuffer *copy = gst_buffer_new_allocate(NULL, info->size, NULL);
  if (gst_video_frame_map(&to, info, copy, GST_MAP_WRITE)) {
    gst_video_frame_copy(&to, &from);
    gst_video_frame_unmap(&to);
  }
  gst_video_frame_unmap(&from);
  return copy;
}

static GstStructure *describe_last(GstLastFrame *self) {
  GST_OBJECT_LOCK(self);
  GstVideoInfo info = self->info;
  g_autoptr(GstBuffer) buffer = self->buffer ? gst_buffer_ref(self->buffer) : NULL;
  g_autofree gchar *caps = self->caps ? gst_caps_to_string(self->caps) : NULL;
  GST_OBJECT_UNLOCK(self);
  if (!buffer || !caps)
    return NULL;
  g_autoptr(GstBuffer) data = GST_VIDEO_INFO_FORMAT(&info) == GST_VIDEO_FORMAT_UNKNOWN
                                  ? gst_buffer_ref(buffer)
                                  : in_plain_layout(&info, buffer);
  return data ? gst_structure_new("last", "caps", G_TYPE_STRING, caps, "data", GST_TYPE_BUFFER,
                                  data, NULL)
              : NULL;
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstLastFrame *self = GST_LAST_FRAME(object);
  if (id == PROP_LAST) {
    g_value_take_boxed(value, describe_last(self));
    return;
  }
  GST_OBJECT_LOCK(self);
  guint64 idle = self->busy_until ? MAX(g_get_monotonic_time() - self->busy_until, 0) : 0;
  g_value_set_uint64(value, id == PROP_FRAMES ? self->frames : idle * GST_USECOND);
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  forget(GST_LAST_FRAME(object), NULL);
  G_OBJECT_CLASS(last_frame_parent_class)->finalize(object);
}

static void last_frame_class_init(GstLastFrameClass *class) {
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(object, PROP_FRAMES,
                                  g_param_spec_uint64("frames", "Frames",
                                                      "Frames, or buffers of sound, so far", 0,
                                                      G_MAXUINT64, 0, flags));
  g_object_class_install_property(object, PROP_IDLE,
                                  g_param_spec_uint64("idle", "Idle",
                                                      "Nanoseconds since the last of them ran out",
                                                      0, G_MAXUINT64, 0, flags));
  g_object_class_install_property(object, PROP_LAST,
                                  g_param_spec_boxed("last", "Last",
                                                     "The caps and the data of the last frame",
                                                     GST_TYPE_STRUCTURE, flags));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Last frame", "Generic",
                                        "Keeps the last frame, and tells whether frames flow",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void last_frame_init(GstLastFrame *self) {
  gst_video_info_init(&self->info);
  self->srcpad = element_add_proxy_pad(self, &src_template);
  self->sinkpad = element_add_proxy_pad(self, &sink_template);
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->sinkpad, sink_query);
}
