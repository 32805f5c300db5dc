#include "access.h"

#include "common/element.h"
#include "common/old_srt.h"
#include "common/release.h"
#include "rtp_times.h"
#include "trust.h"

#include <gst/base/gstbasesrc.h>
#include <string.h>

/* The kernel's usual 200 kB is less than one key frame. */
#define UDP_BUFFER_BYTES (4 << 20)
#define TURN "gstpipe-turn"
#define SOUP_CONTEXT "gst.soup.session"

/* A camera's stream of events may never send a packet, and the others would be kept waiting. */
static gboolean is_picture_or_sound(G_GNUC_UNUSED GstElement *source, G_GNUC_UNUSED guint index,
                                    GstCaps *caps) {
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  const gchar *coding = gst_structure_get_string(fields, "encoding-name");
  return !coding || !strstr(coding, "METADATA");
}

static void free_mutex(gpointer mutex) {
  g_rec_mutex_clear(mutex);
  g_free(mutex);
}

/* rtspsrc may say that it has no more pads while another thread is still adding one, whose stream
 * is then never linked. So its handler is made to take the streams of its rtpbin in turn. */
static void take_streams_in_turn(G_GNUC_UNUSED GstBin *source, GstElement *element) {
  if (!element_is_made_by(element, "rtpbin") || g_object_get_data(G_OBJECT(element), TURN))
    return;
  GRecMutex *turn = g_new(GRecMutex, 1);
  g_rec_mutex_init(turn);
  g_object_set_data_full(G_OBJECT(element), TURN, turn, free_mutex);
  g_signal_connect_swapped(element, "pad-added", G_CALLBACK(g_rec_mutex_lock), turn);
  g_signal_connect_data(element, "pad-added", G_CALLBACK(g_rec_mutex_unlock), turn, NULL,
                        G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

static void set_trust(const Access *access, GstElement *owner, gpointer object) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GTlsDatabase) database = trust_new(access->tls, &error);
  if (!database)
    element_post_error(owner, error);
  else if (g_object_class_find_property(G_OBJECT_GET_CLASS(object), "tls-database"))
    g_object_set(object, "tls-database", database, NULL);
  else
    GST_ELEMENT_ERROR(owner, RESOURCE, SETTINGS,
                      ("%s cannot be told which certificate to trust. Leave out tls, or install "
                       "gstreamer1.0-plugins-good.",
                       G_OBJECT_TYPE_NAME(object)),
                      (NULL));
}

void access_prepare_source(const Access *access, GstElement *decoder, GstElement *source) {
  if (element_is_made_by(source, "rtspsrc")) {
    g_signal_connect(source, "select-stream", G_CALLBACK(is_picture_or_sound), NULL);
    g_signal_connect(source, "element-added", G_CALLBACK(take_streams_in_turn), NULL);
    if (access->latency >= 0)
      g_object_set(source, "latency", (guint)access->latency, NULL);
  } else if (element_is_made_by(source, "udpsrc")) {
    g_object_set(source, "buffer-size", UDP_BUFFER_BYTES, NULL);
  }
  if (access->tls)
    set_trust(access, decoder, source);
  g_autoptr(GError) error = NULL;
  if (!old_srt_set_options(source, &error) || !old_srt_prepare(source, FALSE, &error))
    element_post_error(decoder, error);
}

gboolean access_fail_if_refused(GstMessage *message) {
  gboolean is_error = GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR;
  if (!is_error && GST_MESSAGE_TYPE(message) != GST_MESSAGE_WARNING)
    return FALSE;
  g_autoptr(GError) error = NULL;
  g_autofree gchar *debug = NULL;
  (is_error ? gst_message_parse_error : gst_message_parse_warning)(message, &error, &debug);
  const gchar *said = is_error ? debug : error->message;
  if (!said || !strstr(said, "Failed to authenticate:"))
    return FALSE;
  GstElement *source = GST_ELEMENT(message->src);
  set_if_present(source, "auto-reconnect", FALSE);
  GST_ELEMENT_ERROR(source, RESOURCE, NOT_AUTHORIZED, ("The SRT passphrase was refused."), (NULL));
  return TRUE;
}

/* From 1.20, the context holds an object whose first field is the session. */
static GObject *session_in(GstContext *context) {
  const GValue *value = gst_structure_get_value(gst_context_get_structure(context), "session");
  GObject *held = g_value_get_object(value);
  GTypeQuery type;
  g_type_query(G_OBJECT_TYPE(held), &type);
  gboolean is_wrapped = g_str_equal(type.type_name, "GstSoupSession") &&
                        type.instance_size == sizeof(GObject) + 3 * sizeof(gpointer);
  return is_wrapped ? *(GObject **)(held + 1) : held;
}

static void close_session(gpointer opener) {
  GST_BASE_SRC_GET_CLASS(opener)->stop(opener);
  gst_object_unref(opener);
}

/* A demuxer of playlists fetches with sources that are in no bin, and takes nothing from outside
 * but a session to share. A souphttpsrc makes one as it starts, before any request. */
static void share_trust(const Access *access, GstElement *demuxer) {
  GstElement *opener = gst_element_factory_make("souphttpsrc", NULL);
  if (!opener)
    return;
  g_object_set(gst_object_ref_sink(opener), "location", "https://unused.invalid/", NULL);
  GST_BASE_SRC_GET_CLASS(opener)->start(GST_BASE_SRC(opener));
  g_object_set_data_full(G_OBJECT(demuxer), SOUP_CONTEXT, opener, close_session);
  GstContext *context = gst_element_get_context(opener, SOUP_CONTEXT);
  if (!context)
    return;
  set_trust(access, demuxer, session_in(context));
  gst_element_set_context(demuxer, context);
  gst_context_unref(context);
}

gboolean access_would_spread(const Access *access, GstMessage *message) {
  if (!access->tls || GST_MESSAGE_TYPE(message) != GST_MESSAGE_HAVE_CONTEXT)
    return FALSE;
  return element_is_made_by(GST_ELEMENT(message->src), "souphttpsrc");
}

void access_prepare_element(const Access *access, GstElement *element) {
  /* Motion JPEG over HTTP would not start until 2 MB had come, in case more streams follow. */
  if (element_is_made_by(element, "multipartdemux"))
    g_object_set(element, "single-stream", TRUE, NULL);
  /* An old decoder that joins a stream between two keyframes would give grey frames. */
  if (release_is_before(18) &&
      (element_is_made_by(element, "avdec_h264") || element_is_made_by(element, "avdec_h265")))
    g_object_set(element, "output-corrupt", FALSE, NULL);
  rtp_times_mend(element);
  if (access->tls && element_is_of_class(element, "Adaptive"))
    share_trust(access, element);
}
