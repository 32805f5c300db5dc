#include "common/live_pause.h"
#include "common/log.h"
#include "common/queries.h"
#include "still_src_private.h"

#define STARTUP_TIME (500 * G_TIME_SPAN_MILLISECOND)

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(GstpipeStillSrc, gstpipe_still_src, GST_TYPE_PUSH_SRC)

GstpipeStillSrcPrivate *still_private(gpointer self) {
  return gstpipe_still_src_get_instance_private(self);
}

static StillSettings settings_of(gpointer self) {
  GST_OBJECT_LOCK(self);
  StillSettings settings = still_private(self)->settings;
  GST_OBJECT_UNLOCK(self);
  return settings;
}

void gstpipe_still_src_set_fit(GstpipeStillSrc *self, PictureFit fit) {
  GST_OBJECT_LOCK(self);
  still_private(self)->settings.fit = fit;
  GST_OBJECT_UNLOCK(self);
}

PictureFit gstpipe_still_src_get_fit(GstpipeStillSrc *self) {
  return settings_of(self).fit;
}

guint64 gstpipe_still_src_max_pixels(GstpipeStillSrc *self) {
  return settings_of(self).max_pixels;
}

/* gst-launch 1.22 hangs on an error that comes after the change to PAUSED has returned but before
 * its main loop runs. A small damaged file fails that quickly. */
void still_outwait_startup(gpointer self) {
  GstpipeStillSrcPrivate *priv = still_private(self);
  while (g_get_monotonic_time() < priv->opened_at + STARTUP_TIME &&
         !g_atomic_int_get(&priv->interrupted))
    g_usleep(5 * G_TIME_SPAN_MILLISECOND);
}

static GstCaps *get_caps(GstBaseSrc *src, GstCaps *filter) {
  CapsWishes wishes = settings_of(src).wishes;
  g_autoptr(GstCaps) offer = negotiation_offer(&wishes);
  return query_filter_caps(offer, filter);
}

static void post_disagreement(GstBaseSrc *src, const CapsWishes *wishes, GstCaps *downstream) {
  g_autoptr(GstCaps) offer = negotiation_offer(wishes);
  g_autofree gchar *offered = gst_caps_to_string(offer), *wanted = gst_caps_to_string(downstream);
  GST_ELEMENT_ERROR(src, CORE, NEGOTIATION,
                    ("The caps cannot be agreed: downstream takes none of %s. Change the "
                     "properties or the caps, or add videoconvert, videoscale or videorate.",
                     offered),
                    ("not-negotiated: downstream takes %s", wanted));
}

static gboolean negotiate(GstBaseSrc *src) {
  GstpipeStillSrcPrivate *priv = still_private(src);
  CapsWishes wishes = settings_of(src).wishes;
  /* With a filter, some elements would answer in the filter's order rather than their own. */
  g_autoptr(GstCaps) downstream = gst_pad_peer_query_caps(src->srcpad, NULL);
  log_debug(src, "Downstream takes %" GST_PTR_FORMAT, downstream);
  g_autoptr(GstCaps) caps = negotiation_choose(&wishes, &priv->shape, downstream);
  if (!caps) {
    still_outwait_startup(src);
    if (!g_atomic_int_get(&priv->interrupted))
      post_disagreement(src, &wishes, downstream);
    return FALSE;
  }
  GstVideoInfo video;
  if (!gst_video_info_from_caps(&video, caps)) {
    still_outwait_startup(src);
    GST_ELEMENT_ERROR(src, CORE, NEGOTIATION,
                      ("The frame is too large for GStreamer. Set a smaller width or height."),
                      ("%" GST_PTR_FORMAT, caps));
    return FALSE;
  }
  log_info(src, "Chose %" GST_PTR_FORMAT, caps);
  priv->layout.video = video;
  playhead_set_rate(&priv->playhead, video.fps_n, video.fps_d);
  still_publish_timeline(src);
  return gst_base_src_set_caps(src, caps);
}

/* Every buffer shares one memory, so a pool would only allocate frames that nobody uses. */
static gboolean decide_allocation(G_GNUC_UNUSED GstBaseSrc *src, GstQuery *query) {
  query_drop_pools(query);
  return TRUE;
}

/* Not GstBaseSrc's start(), whose failure adds a second error that explains nothing. */
static gboolean open_source(GstpipeStillSrc *self) {
  GstpipeStillSrcPrivate *priv = still_private(self);
  g_autoptr(GError) error = NULL;
  StillContent content;
  priv->is_open = still_class(self)->open(self, &content, &error);
  if (!priv->is_open) {
    element_post_error(self, error);
    return FALSE;
  }
  priv->opened_at = g_get_monotonic_time();
  priv->shape = content.shape;
  priv->playhead = (Playhead){0};
  g_atomic_int_set(&priv->needs_base, FALSE);
  GST_OBJECT_LOCK(self);
  priv->frames = content.frames;
  GST_OBJECT_UNLOCK(self);
  return TRUE;
}

static void close_source(GstpipeStillSrc *self) {
  GstpipeStillSrcPrivate *priv = still_private(self);
  if (priv->is_open)
    still_class(self)->close(self);
  priv->is_open = FALSE;
  GST_OBJECT_LOCK(self);
  priv->timeline = (Timeline){0};
  priv->frames = ENDLESS;
  GST_OBJECT_UNLOCK(self);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstpipeStillSrc *self = GSTPIPE_STILL_SRC(element);
  gboolean starting = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  if (starting && !open_source(self))
    return GST_STATE_CHANGE_FAILURE;
  GstStateChangeReturn result =
      live_pause_change_state(gstpipe_still_src_parent_class, element, transition);
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    pacer_wake(&still_private(self)->pacer, GST_BASE_SRC(self));
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY ||
      (starting && result == GST_STATE_CHANGE_FAILURE))
    close_source(self);
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  still_settings_set(&still_private(object)->settings, id, value);
  GST_OBJECT_UNLOCK(object);
  if (id == STILL_SETTING_IS_LIVE)
    gst_base_src_set_live(GST_BASE_SRC(object), g_value_get_boolean(value));
  /* Negotiating also publishes a new duration, from the thread that owns the segment. */
  if (id == STILL_SETTING_NUM_BUFFERS || id == STILL_SETTING_FPS || id == STILL_SETTING_WIDTH ||
      id == STILL_SETTING_HEIGHT)
    gst_pad_mark_reconfigure(GST_BASE_SRC_PAD(object));
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  StillSettings settings = settings_of(object);
  still_settings_get(&settings, id, value);
}

static void gstpipe_still_src_init(GstpipeStillSrc *self) {
  still_private(self)->settings = still_settings_defaults();
  still_private(self)->frames = ENDLESS;
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

static void gstpipe_still_src_class_init(GstpipeStillSrcClass *class) {
  static GstStaticPadTemplate template =
      GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(STILL_CAPS));
  G_OBJECT_CLASS(class)->set_property = set_property;
  G_OBJECT_CLASS(class)->get_property = get_property;
  still_settings_install(G_OBJECT_CLASS(class));
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &template);
  GST_ELEMENT_CLASS(class)->change_state = change_state;

  GstBaseSrcClass *base = GST_BASE_SRC_CLASS(class);
  base->get_caps = get_caps;
  base->negotiate = negotiate;
  base->decide_allocation = decide_allocation;
  still_streaming_class_init(base);
  still_seeking_class_init(base);
}
