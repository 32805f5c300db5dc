#include "feed_pads.h"

#include <gst/video/video.h>

#include "format.h"

/* The playout does the timing, so no sink waits for the clock or for a first buffer. */
#define SINK "fakesink name=sink sync=false async=false enable-last-sample=false"
#define VIDEO_TAIL "capsfilter caps=video/x-raw ! " SINK
#define AUDIO_TAIL "audioconvert ! audioresample ! " SWITCH_AUDIO_CAPS " ! " SINK
/* Jetson's decoder gives frames in a memory of its own. */
#define NVMM_TAIL "nvmmdownload ! " VIDEO_TAIL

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

static void end_pad(FeedPads *self, GstPad *pad, GstCaps *caps) {
  Intake *video = &self->streams[MEDIA_VIDEO], *audio = &self->streams[MEDIA_AUDIO];
  if (can_be(caps, "video/x-raw(ANY)") && claim(video)) {
    gboolean nvmm = !can_be(caps, "video/x-raw") && can_be(caps, "video/x-raw(memory:NVMM)");
    add_tail(self, pad, nvmm ? NVMM_TAIL : VIDEO_TAIL, video);
  } else if (can_be(caps, "audio/x-raw") && claim(audio)) {
    add_tail(self, pad, AUDIO_TAIL, audio);
  } else {
    add_tail(self, pad, SINK, NULL);
  }
}

static GstPadProbeReturn end_pad_on_caps(GstPad *pad, GstPadProbeInfo *info, gpointer self) {
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  GstCaps *caps;
  gst_event_parse_caps(event, &caps);
  end_pad(self, pad, caps);
  return GST_PAD_PROBE_REMOVE;
}

static gboolean take_pad(GstElement *element, GstPad *pad, gpointer self) {
  (void)element;
  if (!GST_PAD_IS_SRC(pad) || gst_pad_is_linked(pad))
    return TRUE;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (!caps)
    caps = gst_pad_query_caps(pad, NULL);
  /* A queue behind a decoder, say, does not know yet what it will carry. */
  if (can_be(caps, "video/x-raw(ANY)") && can_be(caps, "audio/x-raw"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, end_pad_on_caps, self, NULL);
  else
    end_pad(self, pad, caps);
  return TRUE;
}

static void on_pad_added(GstElement *element, GstPad *pad, gpointer self) {
  take_pad(element, pad, self);
}

void feed_pads_attach(GstElement *pipeline, gboolean audio, FeedBufferFunc func, gpointer data) {
  FeedPads *self = g_new(FeedPads, 1);
  *self =
      (FeedPads){pipeline, func, data, {{self, MEDIA_VIDEO, FALSE}, {self, MEDIA_AUDIO, !audio}}};
  g_object_set_data_full(G_OBJECT(pipeline), "feed-pads", self, g_free);

  /* The bin lists its newest child first, and gains more on the way. */
  g_autoptr(GList) elements = g_list_reverse(g_list_copy(GST_BIN_CHILDREN(pipeline)));
  for (GList *item = elements; item; item = item->next) {
    /* Connected after the parser's handlers, so the description's own late links come first. */
    g_signal_connect_after(item->data, "pad-added", G_CALLBACK(on_pad_added), self);
    gst_element_foreach_src_pad(item->data, take_pad, self);
  }
}
