#include "watch.h"

#include "common/element.h"
#include "common/lock.h"
#include "common/secrets.h"
#include "decode/decoder.h"
#include "loss.h"
#include "silence.h"

#include <string.h>

/* How long an end gets to come through from the source, before it is made behind the decoder. */
#define DRAIN_MS 1000
/* An RTSP server gets this much longer to reach its first keyframe. */
#define FIRST_FRAME_MS 20000
/* A stream that ends this near to its stated length is whole. */
#define END_SLACK GST_SECOND
/* More than a decoder reads before its first frame comes out. */
#define READ_AHEAD (5 * GST_SECOND)

#define LIVE_URI "^(rtsp[a-z]*|rtmp[a-z]*|rtp|udp|srt|rist|v4l2):"
#define CLOSED "the connection was closed"

struct Watch {
  GstElement *owner, *decoder;
  gchar *uri;
  guint timeout;
  Ticker *ticker;

  GMutex lock;
  GstElement *source, *playlist; /* The latter is the demuxer of one. */
  GstPad *lead;                  /* The decoder's picture, or else its sound. */
  gboolean is_multipart;
  gboolean started;     /* A buffer has come, and the next two are known. */
  gboolean is_download; /* It has a length, and can wait: its faults are plain errors. */
  gint64 length;        /* As stated at the start, or -1. */
  GstClockTime position;
  gboolean said_goodbye; /* The sender has said that it is over. */
  gboolean expects_end, lost, ended;
  guint quiet; /* milliseconds */
};

static gboolean has_scheme(Watch *self, const gchar *pattern) {
  return g_regex_match_simple(pattern, self->uri, G_REGEX_CASELESS, 0);
}

static void end_source(GstElement *decoder, G_GNUC_UNUSED gpointer data) {
  gst_element_send_event(decoder, gst_event_new_eos());
}

static void end_peer(G_GNUC_UNUSED GstElement *element, gpointer pad) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  if (peer)
    gst_pad_send_event(peer, gst_event_new_eos());
}

/* Each on a thread of its own, since a muxer may hold one track up until the other has ended. */
static gboolean end_output(GstElement *element, GstPad *pad, G_GNUC_UNUSED gpointer data) {
  gst_element_call_async(element, end_peer, gst_object_ref(pad), gst_object_unref);
  return TRUE;
}

/* Needs the lock. The source of a playlist has long ended, so an end starts behind its demuxer. */
static void end_input(Watch *self) {
  if (self->playlist)
    gst_element_foreach_src_pad(self->playlist, end_output, NULL);
  else
    gst_element_call_async(self->decoder, end_source, NULL, NULL);
}

/* Needs the lock. */
static gboolean is_over(Watch *self) {
  gboolean is_whole = self->length > 0 && self->position + END_SLACK >= (guint64)self->length;
  GstMediaDecoder *owner = (GstMediaDecoder *)self->owner;
  GST_OBJECT_LOCK(owner);
  GstPad *output = owner->video ? owner->video : owner->audio;
  gboolean is_unwanted = output && gst_pad_get_last_flow_return(output) == GST_FLOW_EOS;
  GST_OBJECT_UNLOCK(owner);
  return self->expects_end || self->said_goodbye || is_whole || is_unwanted;
}

/* The stream goes no further. Unless it was over, that is a loss. */
static void give_up(Watch *self, const gchar *cause) {
  g_mutex_lock(&self->lock);
  gboolean is_first = !self->lost, tells = is_first && !is_over(self);
  self->lost = TRUE;
  self->quiet = 0;
  g_mutex_unlock(&self->lock);
  if (tells)
    loss_post(self->owner, self->uri, cause);
  LOCKED(self);
  if (is_first)
    end_input(self);
}

static void note_start(Watch *self, GstPad *pad) {
  gint64 length = -1, bytes = -1;
  g_mutex_lock(&self->lock);
  gboolean is_sized = !self->playlist && self->source;
  g_autoptr(GstElement) source = is_sized ? gst_object_ref(self->source) : NULL;
  g_mutex_unlock(&self->lock);
  gboolean is_live = has_scheme(self, LIVE_URI);
  gboolean is_timed = gst_pad_query_duration(pad, GST_FORMAT_TIME, &length) && length > 0;
  if (source && !is_live)
    gst_element_query_duration(source, GST_FORMAT_BYTES, &bytes);
  LOCKED(self);
  self->started = TRUE;
  self->is_download = !is_live && (is_timed || bytes > 0);
  /* The demuxer of FLV gives what it has read so far as the length of a live stream. */
  gboolean is_stated = has_scheme(self, "^rtsp") ||
                       (has_scheme(self, "^rtmp") && (guint64)length > self->position + READ_AHEAD);
  self->length = is_timed && is_stated ? length : -1;
}

static GstPadProbeReturn on_output(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Watch *self = data;
  gboolean is_buffer = info->type & GST_PAD_PROBE_TYPE_BUFFER;
  if (!is_buffer && GST_EVENT_TYPE(info->data) != GST_EVENT_EOS)
    return GST_PAD_PROBE_OK;
  g_mutex_lock(&self->lock);
  gboolean leads = pad == self->lead, started = self->started;
  if (leads && is_buffer) {
    self->quiet = 0;
    if (GST_BUFFER_PTS_IS_VALID(info->data))
      self->position = GST_BUFFER_PTS(info->data);
  }
  /* Anything else over HTTP ends where its server or its playlist says. */
  gboolean is_cut = leads && !is_buffer && started && !self->is_download &&
                    (self->is_multipart || has_scheme(self, LIVE_URI));
  g_mutex_unlock(&self->lock);
  if (leads && is_buffer && !started)
    note_start(self, pad);
  if (is_cut)
    give_up(self, CLOSED);
  LOCKED(self);
  self->ended |= leads && !is_buffer;
  return GST_PAD_PROBE_OK;
}

static gboolean is_picture(GstPad *pad) {
  return pad_carries(pad, "video/") || pad_carries(pad, "image/");
}

static void on_pad_added(Watch *self, GstPad *pad) {
  gboolean has_picture = is_picture(pad);
  if (!has_picture && !pad_carries(pad, "audio/"))
    return;
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_output,
                    self, NULL);
  LOCKED(self);
  gboolean is_led = self->lead && !self->ended && gst_pad_is_linked(self->lead);
  if (is_led && (!has_picture || is_picture(self->lead)))
    return;
  gst_object_replace((GstObject **)&self->lead, GST_OBJECT(pad));
  self->ended = FALSE;
}

static void note_goodbye(Watch *self) {
  LOCKED(self);
  self->said_goodbye = TRUE;
}

static void on_rtp_manager(Watch *self, GstElement *manager) {
  g_signal_connect_swapped(manager, "on-bye-ssrc", G_CALLBACK(note_goodbye), self);
  g_signal_connect_swapped(manager, "on-npt-stop", G_CALLBACK(note_goodbye), self);
}

static void on_source(Watch *self, GstElement *source) {
  if (element_is_made_by(source, "rtspsrc"))
    g_signal_connect_swapped(source, "new-manager", G_CALLBACK(on_rtp_manager), self);
  LOCKED(self);
  gst_object_replace((GstObject **)&self->source, GST_OBJECT(source));
}

/* The last boundary of a multipart stream has two more dashes. */
static GstPadProbeReturn look_for_last_boundary(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                                gpointer data) {
  Watch *self = data;
  gchar end[5] = "";
  gsize size = gst_buffer_get_size(info->data);
  gst_buffer_extract(info->data, size - MIN(size, 4), end, 4);
  LOCKED(self);
  self->said_goodbye = g_str_has_suffix(g_strchomp(end), "--");
  return GST_PAD_PROBE_OK;
}

static void on_element_added(Watch *self, G_GNUC_UNUSED GstBin *bin, GstElement *element) {
  gboolean is_multipart = element_is_made_by(element, "multipartdemux");
  if (is_multipart)
    gst_pad_add_probe(element->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, look_for_last_boundary,
                      self, NULL);
  LOCKED(self);
  self->is_multipart |= is_multipart;
  if (element_is_of_class(element, "Adaptive"))
    gst_object_replace((GstObject **)&self->playlist, GST_OBJECT(element));
}

static void tick(gpointer data) {
  Watch *self = data;
  g_mutex_lock(&self->lock);
  g_autoptr(GstPad) lead = self->lead ? gst_object_ref(self->lead) : NULL;
  g_mutex_unlock(&self->lock);
  gboolean is_waited = silence_counts(self->owner, lead);

  g_mutex_lock(&self->lock);
  guint quiet = self->quiet = is_waited ? self->quiet + TICK_MS : 0;
  gboolean started = self->started, lost = self->lost;
  gboolean is_watched = !self->is_download && !self->ended && !lost;
  g_mutex_unlock(&self->lock);

  if (lost && quiet == DRAIN_MS) {
    gst_element_foreach_src_pad(self->decoder, end_output, NULL);
  } else if (is_watched && started && quiet >= self->timeout) {
    g_autofree gchar *cause = g_strdup_printf("nothing has come for %g s", self->timeout / 1000.0);
    give_up(self, cause);
  } else if (!started && quiet / TICK_MS == (self->timeout + FIRST_FRAME_MS) / TICK_MS &&
             has_scheme(self, "^rtsp")) {
    GST_ELEMENT_ERROR(self->owner, RESOURCE, READ,
                      ("The RTSP server answers, but has sent no picture in %u s. Check that the "
                       "stream is turned on, or add .fallback() to wait for it.",
                       quiet / 1000),
                      (NULL));
  }
}

Watch *watch_start(GstElement *owner, GstElement *decoder, guint timeout) {
  Watch *self = g_new0(Watch, 1);
  *self = (Watch){.owner = owner, .decoder = decoder, .timeout = timeout};
  g_object_get(decoder, "uri", &self->uri, NULL);
  g_mutex_init(&self->lock);
  g_signal_connect_swapped(decoder, "source-setup", G_CALLBACK(on_source), self);
  g_signal_connect_swapped(decoder, "deep-element-added", G_CALLBACK(on_element_added), self);
  g_signal_connect_swapped(decoder, "pad-added", G_CALLBACK(on_pad_added), self);
  self->ticker = ticker_start(tick, self);
  return self;
}

void watch_free(Watch *self) {
  ticker_free(self->ticker);
  g_signal_handlers_disconnect_by_data(self->decoder, self);
  g_clear_pointer(&self->source, gst_object_unref);
  g_clear_pointer(&self->playlist, gst_object_unref);
  g_clear_pointer(&self->lead, gst_object_unref);
  g_free(self->uri);
  g_mutex_clear(&self->lock);
  g_free(self);
}

void watch_expect_end(Watch *self) {
  LOCKED(self);
  self->expects_end = TRUE;
  if (self->playlist && self->started && !self->is_download)
    end_input(self);
}

gboolean watch_takes(Watch *self, GstMessage *message) {
  gboolean is_error = GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR;
  if (!is_error && GST_MESSAGE_TYPE(message) != GST_MESSAGE_WARNING)
    return FALSE;
  g_mutex_lock(&self->lock);
  gboolean is_watched = self->started && !self->is_download, lost = self->lost;
  g_mutex_unlock(&self->lock);
  if (!is_watched)
    return FALSE;
  g_autoptr(GError) error = NULL;
  g_autofree gchar *debug = NULL;
  (is_error ? gst_message_parse_error : gst_message_parse_warning)(message, &error, &debug);
  /* A source warns of what then shows as an end or an error, or else passes. */
  if (!is_error)
    return lost || error->domain == GST_RESOURCE_ERROR;
  /* These are faults of what follows. */
  if (debug && (strstr(debug, "not-negotiated") || strstr(debug, "not-linked")))
    return FALSE;
  g_autofree gchar *said = secrets_hide_uri(self->uri, error->message);
  if (g_str_has_suffix(said, "."))
    said[strlen(said) - 1] = '\0';
  g_autofree gchar *cause = g_strdup_printf("its stream broke off (%s)", said);
  give_up(self, cause);
  return TRUE;
}
