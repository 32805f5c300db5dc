/* feedswitch shows a feed while it gives frames and a fallback while it does not, as one unbroken
 * live stream. The feed runs in a pipeline of its own, and is restarted for ever. So do any
 * backups, which come between the two.
 *
 *   gst-launch-1.0 -e staticimagesrc location=back-soon.png is-live=true \
 *     ! feedswitch name=f feed="uridecodebin uri=rtsp://camera.local/main" fps=25 timeout=2000 \
 *     f.video ! queue ! autovideosink  f.audio ! queue ! autoaudiosink
 *
 * This file has the properties, pads and states. A feed's frame goes from feed_pads.c through
 * connection.c, playout.c and programme.c to tick_src.c; the fallback's comes in by slate.c. */
#include "feed_switch.h"

#include "common/launch.h"
#include "common/log.h"
#include "common/properties.h"
#include "common/secrets.h"
#include "description.h"
#include "format.h"
#include "programme.h"
#include "tick_src.h"

#define DEFAULT_WIDTH 1280
#define DEFAULT_HEIGHT 720
#define DEFAULT_FPS 30
#define DEFAULT_TIMEOUT_MS 2000
#define MAX_SIZE 16384

struct _FeedSwitch {
  GstBin parent;
  GstPad *fallback_pad, *video_pad;
  GstpipeTickSrc *video, *audio;
  Slate *slate;
  Programme *programme; /* While PAUSED or PLAYING. */
  gint forced;          /* Atomic. */

  /* Under the object lock. */
  gchar *feed, *backups, *muted;
  gint width, height, fps_n, fps_d;
  guint timeout;
  GstCaps *caps; /* Settled along with the programme. */
};

enum {
  PROP_FEED = 1,
  PROP_BACKUPS,
  PROP_MUTED,
  PROP_WIDTH,
  PROP_HEIGHT,
  PROP_FPS,
  PROP_TIMEOUT,
  PROP_FORCED
};

G_DEFINE_TYPE(FeedSwitch, feed_switch, GST_TYPE_BIN)

static GstStaticPadTemplate fallback_template =
    GST_STATIC_PAD_TEMPLATE("fallback", GST_PAD_SINK, GST_PAD_ALWAYS,
                            GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE(GST_VIDEO_FORMATS_ALL)));
static GstStaticPadTemplate video_template = GST_STATIC_PAD_TEMPLATE(
    "video", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("I420")));
static GstStaticPadTemplate audio_template = GST_STATIC_PAD_TEMPLATE(
    "audio", GST_PAD_SRC, GST_PAD_REQUEST, GST_STATIC_CAPS(SWITCH_AUDIO_CAPS));

static GstCaps *get_video_caps(gpointer data) {
  FeedSwitch *self = data;
  GST_OBJECT_LOCK(self);
  GstCaps *caps =
      self->caps ? gst_caps_ref(self->caps)
                 : gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING, "I420", "width",
                                       G_TYPE_INT, self->width, "height", G_TYPE_INT, self->height,
                                       "framerate", GST_TYPE_FRACTION, self->fps_n, self->fps_d,
                                       "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1,
                                       "interlace-mode", G_TYPE_STRING, "progressive", NULL);
  GST_OBJECT_UNLOCK(self);
  return caps;
}

/* The output's caps, in BT.709 unless downstream wants another colorimetry. */
static GstCaps *choose_video_caps(FeedSwitch *self) {
  GstCaps *caps = gst_caps_make_writable(get_video_caps(self));
  g_autoptr(GstCaps) accepted = gst_pad_peer_query_caps(self->video_pad, caps);
  const gchar *colorimetry = NULL;
  if (!gst_caps_is_empty(accepted) && !gst_caps_is_any(accepted)) {
    accepted = gst_caps_make_writable(accepted);
    GstStructure *first = gst_caps_get_structure(accepted, 0);
    if (gst_structure_has_field(first, "colorimetry"))
      gst_structure_fixate_field_string(first, "colorimetry", "bt709");
    colorimetry = gst_structure_get_string(first, "colorimetry");
  }
  if (!gst_structure_has_field(gst_caps_get_structure(caps, 0), "colorimetry"))
    gst_caps_set_simple(caps, "colorimetry", G_TYPE_STRING, colorimetry ? colorimetry : "bt709",
                        NULL);
  return caps;
}

/* Any raw video will do, but a chain that can give the output's own caps is asked to. */
static gboolean query_fallback(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstCaps *asked;
  g_autoptr(GstCaps) caps = gst_pad_get_pad_template_caps(pad);
  switch (GST_QUERY_TYPE(query)) {
  case GST_QUERY_CAPS: {
    gst_query_parse_caps(query, &asked);
    caps = gst_caps_merge(choose_video_caps(FEED_SWITCH(parent)), caps);
    g_autoptr(GstCaps) result =
        asked ? gst_caps_intersect_full(caps, asked, GST_CAPS_INTERSECT_FIRST) : gst_caps_ref(caps);
    gst_query_set_caps_result(query, result);
    return TRUE;
  }
  case GST_QUERY_ACCEPT_CAPS:
    gst_query_parse_accept_caps(query, &asked);
    gst_query_set_accept_caps_result(query, gst_caps_is_subset(asked, caps));
    return TRUE;
  default:
    return FALSE;
  }
}

static GstCaps *get_audio_caps(gpointer unused) {
  (void)unused;
  return gst_static_pad_template_get_caps(&audio_template);
}

static gboolean is_ready(gpointer self) {
  return programme_is_ready(FEED_SWITCH(self)->programme);
}

static GstBuffer *produce_video(guint64 tick, GstClockTime time, gpointer self) {
  return programme_next_video(FEED_SWITCH(self)->programme, tick, time,
                              g_atomic_int_get(&FEED_SWITCH(self)->forced));
}

static GstBuffer *produce_audio(guint64 tick, GstClockTime time, gpointer self) {
  (void)time;
  return programme_next_audio(FEED_SWITCH(self)->programme, tick);
}

static const TickFuncs video_funcs = {get_video_caps, is_ready, produce_video, NULL};
static const TickFuncs audio_funcs = {get_audio_caps, is_ready, produce_audio, NULL};

/* There is one audio pad, and it must be asked for before the start. */
static GstPad *request_new_pad(GstElement *element, GstPadTemplate *template, const gchar *name,
                               const GstCaps *caps) {
  (void)template, (void)name, (void)caps;
  FeedSwitch *self = FEED_SWITCH(element);
  if (self->audio || GST_STATE(element) > GST_STATE_READY)
    return NULL;
  self->audio = gst_object_ref_sink(tick_src_new("audio", &audio_funcs, self));
  tick_src_set_rate(self->audio, SWITCH_AUDIO_TICKS, 1);
  return tick_src_add_to(self->audio, GST_BIN(self), "audio");
}

static void release_pad(GstElement *element, GstPad *pad) {
  g_autoptr(GstElement) output = GST_ELEMENT(g_steal_pointer(&FEED_SWITCH(element)->audio));
  gst_element_set_locked_state(output, TRUE);
  gst_element_set_state(output, GST_STATE_NULL);
  if (GST_OBJECT_PARENT(output)) /* A bin that is being disposed of has let go of it already. */
    gst_bin_remove(GST_BIN(element), output);
  gst_element_remove_pad(element, pad);
}

/* Needs the object lock. */
static gchar **list_feeds(FeedSwitch *self) {
  g_auto(GStrv) backups = launch_split(self->backups);
  gchar **feeds = g_new0(gchar *, g_strv_length(backups) + 2);
  feeds[0] = g_strdup(self->feed ? self->feed : "");
  for (guint i = 0; backups[i]; i++)
    feeds[i + 1] = g_strdup(backups[i]);
  return feeds;
}

/* Returns what keeps the element from ever working, or NULL. */
static gchar *find_fault(const ProgrammeSettings *settings) {
  if (!*settings->feeds[0])
    return g_strdup("No feed is set: set \"feed\" to a launch description such as "
                    "\"uridecodebin uri=rtsp://camera.local/main\"");
  if (!settings->slate && !settings->feeds[1])
    return g_strdup(
        "No fallback is linked: link a video source to the \"fallback\" pad, or set \"backups\"");
  for (guint i = 0; settings->feeds[i]; i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GstElement) pipeline =
        feed_description_parse(settings->feeds[i], MEDIA_VIDEO, &error);
    g_autofree gchar *label = programme_label(settings, i);
    if (!pipeline)
      return g_strdup_printf("Cannot use %s: %s", label, error->message);
  }
  return NULL;
}

static gboolean start(FeedSwitch *self) {
  Slate *slate = gst_pad_is_linked(self->fallback_pad) ? self->slate : NULL;
  GST_OBJECT_LOCK(self);
  g_auto(GStrv) feeds = list_feeds(self);
  g_auto(GStrv) muted = g_strsplit_set(self->muted ? self->muted : "", ", ", -1);
  ProgrammeSettings settings = {feeds, muted, slate, .timeout = self->timeout * GST_MSECOND};
  GST_OBJECT_UNLOCK(self);
  g_autofree gchar *fault = find_fault(&settings);
  g_autoptr(GstCaps) caps = choose_video_caps(self);
  if (fault || !gst_video_info_from_caps(&settings.video, caps)) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("%s", fault ? fault : "The size is too large"),
                      (NULL));
    return FALSE;
  }
  GST_OBJECT_LOCK(self);
  gst_caps_replace(&self->caps, caps);
  GST_OBJECT_UNLOCK(self);
  log_info(self, "Chose %" GST_PTR_FORMAT, caps);
  tick_src_set_rate(self->video, settings.video.fps_n, settings.video.fps_d);
  slate_set_flow(self->slate, GST_FLOW_OK);
  self->programme = programme_new(GST_ELEMENT(self), &settings);
  return TRUE;
}

static void stop(FeedSwitch *self) {
  g_clear_pointer(&self->programme, programme_free);
  GST_OBJECT_LOCK(self);
  gst_caps_replace(&self->caps, NULL);
  GST_OBJECT_UNLOCK(self);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  FeedSwitch *self = FEED_SWITCH(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    stop(self); /* An earlier start may have failed half-way. */
    if (!start(self))
      return GST_STATE_CHANGE_FAILURE;
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING) {
    programme_connect(self->programme, self->audio != NULL);
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    slate_set_flow(self->slate, GST_FLOW_FLUSHING);
  }
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(feed_switch_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    programme_disconnect(self->programme);
  else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    stop(self);
  return result;
}

static gboolean send_event(GstElement *element, GstEvent *event) {
  /* The bin passes EOS to the fallback pad as well, where a waiting buffer would block it. */
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS)
    slate_set_flow(FEED_SWITCH(element)->slate, GST_FLOW_EOS);
  return GST_ELEMENT_CLASS(feed_switch_parent_class)->send_event(element, event);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  FeedSwitch *self = FEED_SWITCH(object);
  GST_OBJECT_LOCK(self);
  switch (id) {
  case PROP_FEED:
    property_set_string(&self->feed, value);
    break;
  case PROP_BACKUPS:
    property_set_string(&self->backups, value);
    break;
  case PROP_MUTED:
    property_set_string(&self->muted, value);
    break;
  case PROP_WIDTH:
    self->width = g_value_get_int(value);
    break;
  case PROP_HEIGHT:
    self->height = g_value_get_int(value);
    break;
  case PROP_FPS:
    self->fps_n = gst_value_get_fraction_numerator(value);
    self->fps_d = gst_value_get_fraction_denominator(value);
    break;
  case PROP_TIMEOUT:
    self->timeout = g_value_get_uint(value);
    break;
  case PROP_FORCED:
    g_atomic_int_set(&self->forced, g_value_get_boolean(value));
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  }
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  FeedSwitch *self = FEED_SWITCH(object);
  GST_OBJECT_LOCK(self);
  switch (id) {
  case PROP_FEED: /* Graph dumps print whatever can be read. */
    g_value_take_string(value, self->feed ? secrets_hide_description(self->feed) : NULL);
    break;
  case PROP_BACKUPS:
    g_value_take_string(value, self->backups ? secrets_hide_description(self->backups) : NULL);
    break;
  case PROP_MUTED:
    g_value_set_string(value, self->muted);
    break;
  case PROP_WIDTH:
    g_value_set_int(value, self->width);
    break;
  case PROP_HEIGHT:
    g_value_set_int(value, self->height);
    break;
  case PROP_FPS:
    gst_value_set_fraction(value, self->fps_n, self->fps_d);
    break;
  case PROP_TIMEOUT:
    g_value_set_uint(value, self->timeout);
    break;
  case PROP_FORCED:
    g_value_set_boolean(value, g_atomic_int_get(&self->forced));
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  }
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  FeedSwitch *self = FEED_SWITCH(object);
  stop(self);
  slate_free(self->slate);
  g_free(self->feed);
  g_free(self->backups);
  g_free(self->muted);
  G_OBJECT_CLASS(feed_switch_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *class) {
  const GParamFlags flags = PROPERTY_WHILE_STOPPED;
  g_object_class_install_property(
      class, PROP_FEED,
      g_param_spec_string("feed", "Feed",
                          "Launch description that leaves video, and any audio, on unlinked "
                          "pads (reads back with its secrets hidden)",
                          NULL, flags));
  g_object_class_install_property(
      class, PROP_BACKUPS,
      g_param_spec_string(
          "backups", "Backups",
          "Further feeds with \" | \" between them, of which the first that has frames is shown "
          "while the feed has none (reads back with its secrets hidden)",
          NULL, flags));
  g_object_class_install_property(
      class, PROP_MUTED,
      g_param_spec_string("muted", "Muted",
                          "The feeds whose sound is left out, with commas between them: 0 is the "
                          "feed, and 1 the first backup",
                          NULL, flags));
  g_object_class_install_property(
      class, PROP_WIDTH,
      g_param_spec_int("width", "Width", "Width of the output", 1, MAX_SIZE, DEFAULT_WIDTH, flags));
  g_object_class_install_property(class, PROP_HEIGHT,
                                  g_param_spec_int("height", "Height", "Height of the output", 1,
                                                   MAX_SIZE, DEFAULT_HEIGHT, flags));
  g_object_class_install_property(class, PROP_FPS,
                                  gst_param_spec_fraction("fps", "Frame rate",
                                                          "Frames per second of the output", 1,
                                                          3600, 1000, 1, DEFAULT_FPS, 1, flags));
  g_object_class_install_property(
      class, PROP_TIMEOUT,
      g_param_spec_uint("timeout", "Timeout",
                        "Milliseconds that the feed's last frame stays before the fallback shows",
                        1, G_MAXUINT, DEFAULT_TIMEOUT_MS, flags));
  g_object_class_install_property(
      class, PROP_FORCED,
      g_param_spec_boolean("forced", "Forced",
                           "Show the fallback, or with none the last backup, whatever the feeds do",
                           FALSE, PROPERTY_WHILE_PLAYING));
}

static void feed_switch_class_init(FeedSwitchClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);

  GstElementClass *element = GST_ELEMENT_CLASS(class);
  element->change_state = change_state;
  element->send_event = send_event;
  element->request_new_pad = request_new_pad;
  element->release_pad = release_pad;
  gst_element_class_add_static_pad_template(element, &fallback_template);
  gst_element_class_add_static_pad_template(element, &video_template);
  gst_element_class_add_static_pad_template(element, &audio_template);
  gst_element_class_set_static_metadata(
      element, "Feed with a fallback", "Source/Video/Audio",
      "Shows a feed while it gives frames and a fallback while it does not", "gstpipe");
}

static void feed_switch_init(FeedSwitch *self) {
  self->width = DEFAULT_WIDTH;
  self->height = DEFAULT_HEIGHT;
  self->fps_n = DEFAULT_FPS;
  self->fps_d = 1;
  self->timeout = DEFAULT_TIMEOUT_MS;

  self->fallback_pad = gst_pad_new_from_static_template(&fallback_template, "fallback");
  self->slate = slate_new(self->fallback_pad);
  gst_pad_set_query_function(self->fallback_pad, query_fallback);
  gst_element_add_pad(GST_ELEMENT(self), self->fallback_pad);
  self->video = tick_src_new("video", &video_funcs, self);
  self->video_pad = tick_src_add_to(self->video, GST_BIN(self), "video");
}
