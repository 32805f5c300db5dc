#include "feed_pads.h"

#include <gst/video/video.h>

#include "common/lock.h"
#include "format.h"

/* The playout does the timing, so no sink waits for the clock or for a first buffer. */
#define SINK "fakesink name=sink sync=false async=false enable-last-sample=false"
#define VIDEO_TAIL "capsfilter caps=video/x-raw ! " SINK
#define AUDIO_TAIL "audioconvert ! audioresample ! " SWITCH_AUDIO_CAPS " ! " SINK
/* Jetson's decoder gives frames in a memory of its own. */
#define NVMM_TAIL "nvmmdownload ! " VIDEO_TAIL

#define SPARE "feed-can-spare"

typedef struct FeedPads FeedPads;

typedef struct {
  FeedPads *pads;
  MediaKind kind;
  gint taken;
} Intake;

struct FeedPads {
  GstElement *pipeline; /* Owns this. */
  FeedBufferFunc func;
  gpointer data;
  Intake streams[MEDIA_KINDS];
  gboolean wants_video;

  GMutex lock; /* Each stream of RTP comes on a thread of its own. */
  gboolean has_rtp_video;
  GstPad *video_place; /* Where the description leads RTP, while that waits for the video. */
};

static void on_handoff(GstElement *sink, GstBuffer *buffer, GstPad *pad, Intake *intake) {
  (void)sink;
  intake->pads->func(intake->kind, pad, buffer, intake->pads->data);
}

/* Says that any stride will do, which saves a decoder a copy of each frame. */
static GstPadProbeReturn offer_video_meta(GstPad *pad, GstPadProbeInfo *info, gpointer unused) {
  (void)pad, (void)unused;
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY(info);
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

/* With no `intake`, the stream is thrown away. */
static void add_tail(FeedPads *self, GstPad *pad, const gchar *description, Intake *intake) {
  g_autoptr(GError) error = NULL;
  GstElement *tail = gst_parse_bin_from_description_full(description, TRUE, NULL,
                                                         GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (!tail) {
    GST_ELEMENT_ERROR(self->pipeline, CORE, MISSING_PLUGIN, ("%s", error->message), (NULL));
    return;
  }
  g_autoptr(GstPad) entry = gst_element_get_static_pad(tail, "sink");
  if (intake) {
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(tail), "sink");
    g_object_set(sink, "signal-handoffs", TRUE, NULL);
    g_signal_connect(sink, "handoff", G_CALLBACK(on_handoff), intake);
    if (intake->kind == MEDIA_VIDEO)
      gst_pad_add_probe(sink->sinkpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_video_meta,
                        NULL, NULL);
  }
  gst_bin_add(GST_BIN(self->pipeline), tail);
  gst_element_sync_state_with_parent(tail);
  if (GST_PAD_LINK_FAILED(gst_pad_link(pad, entry)))
    GST_ELEMENT_ERROR(self->pipeline, CORE, NEGOTIATION,
                      ("The frames of %s:%s are not in system memory", GST_DEBUG_PAD_NAME(pad)),
                      (NULL));
}

static gboolean can_be(GstCaps *caps, const gchar *kind) {
  g_autoptr(GstCaps) wanted = gst_caps_from_string(kind);
  return gst_caps_can_intersect(caps, wanted);
}

static gboolean claim(Intake *intake) {
  return g_atomic_int_compare_and_exchange(&intake->taken, FALSE, TRUE);
}

static void on_pad_added(GstElement *element, GstPad *pad, gpointer self);

static void add_decoder(FeedPads *self, GstPad *pad, gboolean can_spare) {
  GstElement *queue = gst_element_factory_make("queue", NULL);
  GstElement *decoder = gst_element_factory_make("decodebin", NULL);
  g_object_set_data(G_OBJECT(decoder), SPARE, GINT_TO_POINTER(can_spare));
  g_signal_connect(decoder, "pad-added", G_CALLBACK(on_pad_added), self);
  gst_bin_add_many(GST_BIN(self->pipeline), queue, decoder, NULL);
  gst_element_link(queue, decoder);
  gst_element_sync_state_with_parent(decoder);
  gst_element_sync_state_with_parent(queue);
  gst_pad_link(pad, queue->sinkpads->data);
}

gboolean feed_pads_can_spare(GstObject *element) {
  for (; element; element = GST_OBJECT_PARENT(element))
    if (g_object_get_data(G_OBJECT(element), SPARE))
      return TRUE;
  return FALSE;
}

/* Whether the stream's media type, or that of RTP's payload, starts with one of `types`. */
static gboolean is_of(GstCaps *caps, const gchar *types) {
  if (gst_caps_get_size(caps) == 0)
    return FALSE;
  const GstStructure *first = gst_caps_get_structure(caps, 0);
  const gchar *media = gst_structure_get_string(first, "media");
  return g_regex_match_simple(types, media ? media : gst_structure_get_name(first), 0,
                              G_REGEX_MATCH_ANCHORED);
}

static void end_pad(FeedPads *self, GstPad *pad, GstCaps *caps) {
  Intake *video = &self->streams[MEDIA_VIDEO], *audio = &self->streams[MEDIA_AUDIO];
  gboolean is_sound = is_of(caps, "audio");
  gboolean is_useless =
      is_of(caps, "(video|audio)/x-raw|text|subpicture|meta|closedcaption|application$");
  gboolean is_known = !gst_caps_is_any(caps);
  if (is_known && can_be(caps, "video/x-raw(ANY)") && claim(video)) {
    gboolean nvmm = !can_be(caps, "video/x-raw") && can_be(caps, "video/x-raw(memory:NVMM)");
    add_tail(self, pad, nvmm ? NVMM_TAIL : VIDEO_TAIL, video);
  } else if (is_known && can_be(caps, "audio/x-raw") && claim(audio)) {
    add_tail(self, pad, AUDIO_TAIL, audio);
  } else if (!is_useless &&
             !g_atomic_int_get(&(is_sound || !self->wants_video ? audio : video)->taken)) {
    add_decoder(self, pad, is_sound && self->wants_video);
  } else {
    add_tail(self, pad, SINK, NULL);
  }
}

/* Bytes, as from a file, have a segment and no caps. */
static GstPadProbeReturn end_pad_on_caps(GstPad *pad, GstPadProbeInfo *info, gpointer self) {
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
  GstCaps *caps = GST_CAPS_ANY;
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS)
    gst_event_parse_caps(event, &caps);
  else if (GST_EVENT_TYPE(event) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  end_pad(self, pad, caps);
  return GST_PAD_PROBE_REMOVE;
}

static GstCaps *caps_of(GstPad *pad) {
  GstCaps *caps = gst_pad_get_current_caps(pad);
  return caps ? caps : gst_pad_query_caps(pad, NULL);
}

static gboolean take_pad(GstElement *element, GstPad *pad, gpointer self) {
  (void)element;
  if (!GST_PAD_IS_SRC(pad) || gst_pad_is_linked(pad))
    return TRUE;
  g_autoptr(GstCaps) caps = caps_of(pad);
  /* A queue behind a decoder, say, does not know yet what it will carry. */
  if (can_be(caps, "video/x-raw(ANY)") && can_be(caps, "audio/x-raw"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, end_pad_on_caps, self, NULL);
  else
    end_pad(self, pad, caps);
  return TRUE;
}

/* The parser links `rtspsrc ! decodebin` to whichever stream comes first. What follows is meant
 * for the picture, so sound that has got there gives way. */
static void lead_with_video(FeedPads *self, GstPad *pad) {
  g_autoptr(GstCaps) caps = caps_of(pad);
  if (!self->wants_video || gst_caps_is_any(caps) || !can_be(caps, "application/x-rtp"))
    return;
  g_autoptr(GstCaps) rtp_video = gst_caps_from_string("application/x-rtp, media=video");
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  g_autoptr(GstCaps) taken = peer ? gst_pad_query_caps(peer, rtp_video) : gst_caps_new_empty();
  LOCKED(self);
  if (is_of(caps, "video")) {
    if (self->video_place && !peer)
      gst_pad_link(pad, self->video_place);
    self->video_place = NULL;
    self->has_rtp_video = TRUE;
  } else if (!self->has_rtp_video && !gst_caps_is_empty(taken) && gst_pad_unlink(pad, peer)) {
    self->video_place = peer; /* The pipeline keeps it. */
  }
}

static void on_pad_added(GstElement *element, GstPad *pad, gpointer self) {
  lead_with_video(self, pad);
  take_pad(element, pad, self);
}

static void free_pads(gpointer self) {
  g_mutex_clear(&((FeedPads *)self)->lock);
  g_free(self);
}

void feed_pads_attach(GstElement *pipeline, gboolean video, gboolean audio, FeedBufferFunc func,
                      gpointer data) {
  FeedPads *self = g_new(FeedPads, 1);
  *self = (FeedPads){pipeline,
                     func,
                     data,
                     {{self, MEDIA_VIDEO, !video}, {self, MEDIA_AUDIO, !audio}},
                     .wants_video = video};
  g_mutex_init(&self->lock);
  g_object_set_data_full(G_OBJECT(pipeline), "feed-pads", self, free_pads);

  /* The bin lists its newest child first, and gains more on the way. */
  g_autoptr(GList) elements = g_list_reverse(g_list_copy(GST_BIN_CHILDREN(pipeline)));
  for (GList *item = elements; item; item = item->next) {
    /* Connected after the parser's handlers, so the description's own late links come first. */
    g_signal_connect_after(item->data, "pad-added", G_CALLBACK(on_pad_added), self);
    gst_element_foreach_src_pad(item->data, take_pad, self);
  }
}
