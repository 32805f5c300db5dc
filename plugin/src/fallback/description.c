#include "description.h"

#include "common/element.h"
#include "common/launch.h"
#include "common/old_srt.h"
#include "decode/camera/access.h"

/* rtspsrc's own 2 s would outlast a short timeout at every lost packet. */
#define RTSP_LATENCY_MS 300

static const Access ACCESS = {.latency = RTSP_LATENCY_MS};

/* Tunes only sources that were picked for a URI: one that the description names is left alone. */
static void tune_source(GstElement *decoder, GstElement *source) {
  access_prepare_source(&ACCESS, decoder, source);
}

static void tune_demuxer(G_GNUC_UNUSED GstBin *decoder, G_GNUC_UNUSED GstBin *bin,
                         GstElement *element) {
  access_prepare_element(&ACCESS, element);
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

/* Whether a pad with these caps may carry that kind of media, raw or to be decoded. */
static gboolean may_carry(GstCaps *caps, MediaKind kind) {
  const gchar *other = kind == MEDIA_VIDEO ? "audio/" : "video/x-raw";
  for (guint i = 0; i < gst_caps_get_size(caps); i++)
    if (!g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, i)), other))
      return TRUE;
  return gst_caps_is_any(caps);
}

static gboolean may_give(GstElement *element, MediaKind kind) {
  for (GList *item = element->srcpads; item; item = item->next) {
    g_autoptr(GstCaps) caps = gst_pad_get_pad_template_caps(item->data);
    if (!gst_pad_is_linked(item->data) && may_carry(caps, kind))
      return TRUE;
  }
  for (GList *item = gst_element_get_pad_template_list(element); item; item = item->next) {
    GstPadTemplate *template = item->data;
    if (template->direction == GST_PAD_SRC && template->presence == GST_PAD_SOMETIMES &&
        may_carry(template->caps, kind))
      return TRUE;
  }
  return FALSE;
}

GstElement *feed_description_parse(const gchar *description, MediaKind kind, GError **error) {
  g_autoptr(GstElement) pipeline = launch_parse_pipeline(description, error);
  if (!pipeline)
    return NULL;
  gboolean is_open = FALSE;
  for (GList *item = GST_BIN_CHILDREN(pipeline); item; item = item->next) {
    GstElement *element = item->data;
    gboolean wraps = element_is_made_by(element, "mediaurisrc") && GST_BIN_CHILDREN(element);
    GstElement *decoder = wraps ? GST_BIN_CHILDREN(element)->data : element;
    if (g_signal_lookup("source-setup", G_OBJECT_TYPE(decoder)) && GST_IS_BIN(decoder) &&
        !prepare_uri_decoder(decoder, error))
      return NULL;
    is_open |= may_give(element, kind);
  }
  if (!is_open) {
    g_set_error(error, GST_PARSE_ERROR, GST_PARSE_ERROR_LINK,
                "it leaves no pad open for raw %s; end it with a decoder such as decodebin, "
                "and with no sink",
                media_kind_name(kind));
    return NULL;
  }
  return g_steal_pointer(&pipeline);
}
