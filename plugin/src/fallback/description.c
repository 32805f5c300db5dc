#include "description.h"

#include "common/element.h"
#include "common/launch.h"
#include "common/old_srt.h"
#include "common/release.h"

/* rtspsrc's own 2 s would outlast a short timeout at every lost packet. */
#define RTSP_LATENCY_MS 300
/* The kernel's usual 200 kB is less than one key frame. */
#define UDP_BUFFER_BYTES (4 << 20)

static gboolean is_made_by(GstElement *element, const gchar *name) {
  GstElementFactory *factory = gst_element_get_factory(element);
  return factory && g_str_equal(GST_OBJECT_NAME(factory), name);
}

/* Tunes only sources that were picked for a URI: one that the description names is left alone. */
static void tune_source(GstElement *decoder, GstElement *source, gpointer unused) {
  (void)unused;
  if (is_made_by(source, "rtspsrc"))
    g_object_set(source, "latency", RTSP_LATENCY_MS, NULL);
  else if (is_made_by(source, "udpsrc"))
    g_object_set(source, "buffer-size", UDP_BUFFER_BYTES, NULL);
  g_autoptr(GError) error = NULL;
  if (!old_srt_set_options(source, &error) || !old_srt_prepare(source, FALSE, &error))
    element_post_error(decoder, error);
}

/* Motion JPEG over HTTP would not start until 2 MB had come, in case more streams follow. */
static void tune_demuxer(GstBin *decoder, GstBin *bin, GstElement *element, gpointer unused) {
  (void)decoder, (void)bin, (void)unused;
  if (is_made_by(element, "multipartdemux"))
    g_object_set(element, "single-stream", TRUE, NULL);
  /* An old decoder that joins a stream between two keyframes would give grey frames. */
  if (release_is_before(18) &&
      (is_made_by(element, "avdec_h264") || is_made_by(element, "avdec_h265")))
    g_object_set(element, "output-corrupt", FALSE, NULL);
}

static gboolean prepare_uri_decoder(GstElement *decoder, GError **error) {
  g_autofree gchar *uri = NULL;
  g_object_get(decoder, "uri", &uri, NULL);
  if (!uri || !gst_uri_is_valid(uri)) {
    g_set_error(error, GST_PARSE_ERROR, GST_PARSE_ERROR_COULD_NOT_SET_PROPERTY,
                "its URI lacks a scheme such as rtsp or file");
    return FALSE;
  }
  g_autofree gchar *scheme = gst_uri_get_protocol(uri);
  if (!gst_uri_protocol_is_supported(GST_URI_SRC, scheme)) {
    g_set_error(error, GST_PARSE_ERROR, GST_PARSE_ERROR_NO_SUCH_ELEMENT,
                "no installed GStreamer plugin reads \"%s\" URIs", scheme);
    return FALSE;
  }
  if (g_str_equal(scheme, "srt"))
    old_srt_prefer_calling();
  g_signal_connect(decoder, "source-setup", G_CALLBACK(tune_source), NULL);
  g_signal_connect(decoder, "deep-element-added", G_CALLBACK(tune_demuxer), NULL);
  return TRUE;
}

static gboolean may_give_video(GstElement *element) {
  g_autoptr(GstCaps) video = gst_caps_from_string("video/x-raw(ANY)");
  for (GList *item = element->srcpads; item; item = item->next) {
    g_autoptr(GstCaps) caps = gst_pad_get_pad_template_caps(item->data);
    if (!gst_pad_is_linked(item->data) && gst_caps_can_intersect(caps, video))
      return TRUE;
  }
  for (GList *item = gst_element_get_pad_template_list(element); item; item = item->next) {
    GstPadTemplate *template = item->data;
    if (template->direction == GST_PAD_SRC && template->presence == GST_PAD_SOMETIMES &&
        gst_caps_can_intersect(template->caps, video))
      return TRUE;
  }
  return FALSE;
}

GstElement *feed_description_parse(const gchar *description, GError **error) {
  g_autoptr(GstElement) pipeline = launch_parse_pipeline(description, error);
  if (!pipeline)
    return NULL;
  gboolean has_video = FALSE;
  for (GList *item = GST_BIN_CHILDREN(pipeline); item; item = item->next) {
    GstElement *element = item->data;
    if (g_signal_lookup("source-setup", G_OBJECT_TYPE(element)) && GST_IS_BIN(element) &&
        !prepare_uri_decoder(element, error))
      return NULL;
    has_video |= may_give_video(element);
  }
  if (!has_video) {
    g_set_error(error, GST_PARSE_ERROR, GST_PARSE_ERROR_LINK,
                "it leaves no pad open for raw video; end it with a decoder such as decodebin, "
                "and with no sink");
    return NULL;
  }
  return g_steal_pointer(&pipeline);
}
