#include "push_target.h"

#include "common/element.h"
#include "common/old_srt.h"

#include <string.h>

#define URI_PATTERN                                                                                \
  "^(?<scheme>rtmps?|srt)://(?:[^/?]*@)?"                                                          \
  "(?<host>\\[[0-9a-f:.]+\\]|[\\w.-]*)(?::(?<port>\\d{1,5}))?(?<path>/"                            \
  "[^?]*)?(?:\\?(?<query>.*))?$"

static gchar *part(const GMatchInfo *match, const char *name) {
  gchar *text = g_match_info_fetch_named(match, name);
  return text ? text : g_strdup("");
}

/* Splits /application/key. A query belongs to the key, unless it comes first, as in YouTube's
 * /live2?backup=1/key. */
static gboolean split_rtmp(const char *path, const char *query, gchar **application,
                           gchar **stream) {
  g_autofree gchar *all = g_strconcat(path, *query ? "?" : "", query, NULL);
  gboolean key_in_path = *path && strchr(path + 1, '/');
  const char *slash = key_in_path ? all + (strrchr(path, '/') - path) : strrchr(all, '/');
  if (!*path || slash <= all + 1 || slash[1] == '\0' || slash[1] == '?')
    return FALSE;
  *application = g_strndup(all + 1, slash - all - 1);
  *stream = g_strdup(slash + 1);
  return TRUE;
}

static gpointer refuse(GError **error, const char *problem) {
  g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, problem);
  return NULL;
}

/* SRT's own tools take "#", and a "%" that starts no escape, as they stand. GStreamer would drop
 * all that follows the one, and the whole value that holds the other. */
static gchar *escape_srt_options(const char *uri) {
  g_autoptr(GRegex) percent = g_regex_new("%(?![[:xdigit:]]{2})|%(?=00)", 0, 0, NULL);
  g_autofree gchar *text = g_regex_replace_literal(percent, uri, -1, 0, "%25", 0, NULL);
  g_auto(GStrv) pieces = g_strsplit(text, "#", -1);
  return g_strjoinv("%23", pieces);
}

/* An option of an SRT address, as GStreamer will read it. */
static gchar *srt_option(const char *uri, const char *key) {
  g_autoptr(GstUri) read = gst_uri_from_string(uri);
  return g_strdup(read ? gst_uri_get_query_value(read, key) : NULL);
}

static const char *passphrase_fault(const char *uri) {
  g_autofree gchar *passphrase = srt_option(uri, "passphrase");
  if (passphrase)
    return strlen(passphrase) < 10 || strlen(passphrase) > 79
               ? "An SRT passphrase must be 10 to 79 characters long."
               : NULL;
  return g_regex_match_simple("(?:[?&;\\s]|%23)pass[-_]?phrase", uri, G_REGEX_CASELESS, 0)
             ? "The SRT passphrase would be ignored. Write it as an option of its own, as in "
               "srt://host:port?latency=200&passphrase=SECRET."
             : NULL;
}

PushTarget *push_target_new(const char *uri, GError **error) {
  g_autoptr(GRegex) syntax = g_regex_new(URI_PATTERN, G_REGEX_DOLLAR_ENDONLY, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  if (!uri || strlen(uri) > 4096 || !g_utf8_validate(uri, -1, NULL) ||
      !g_regex_match(syntax, uri, 0, &match))
    return refuse(error, "The address must look like rtmp://host/application/key, "
                         "rtmps://host/application/key or srt://host:port.");
  g_autofree gchar *scheme = part(match, "scheme");
  g_autofree gchar *host = part(match, "host"), *port = part(match, "port");
  g_autofree gchar *path = part(match, "path"), *query = part(match, "query");
  gboolean rtmp = g_str_has_prefix(scheme, "rtmp");

  guint64 number = g_ascii_strtoull(port, NULL, 10);
  if ((*port || !rtmp) && (number == 0 || number > G_MAXUINT16))
    return refuse(error, "The address needs a port from 1 to 65535 after its host.");
  g_autofree gchar *application = NULL, *stream = NULL;
  if (rtmp && (!*host || !split_rtmp(path, query, &application, &stream)))
    return refuse(error, "An RTMP address needs a host, an application and a stream key, as in "
                         "rtmp://host/application/key.");
  g_autofree gchar *escaped = rtmp ? g_strdup(uri) : escape_srt_options(uri);
  const char *fault = rtmp ? NULL : passphrase_fault(escaped);
  if (fault)
    return refuse(error, fault);
  g_autofree gchar *mode = rtmp ? NULL : srt_option(escaped, "mode");

  PushTarget *self = g_new(PushTarget, 1);
  *self = (PushTarget){
      .uri = g_steal_pointer(&escaped),
      .label = g_strdup_printf("%s://%s%s%s", scheme, host, *port ? ":" : "", port),
      .application = g_steal_pointer(&application),
      .stream = g_steal_pointer(&stream),
      .rtmp = rtmp,
      .serves = !rtmp && (mode ? g_str_equal(mode, "listener") : !*host),
  };
  return self;
}

void push_target_free(PushTarget *self) {
  g_free(self->uri);
  g_free(self->label);
  g_free(self->application);
  g_free(self->stream);
  g_free(self);
}

GstElement *push_target_build(const PushTarget *self, gboolean video, gboolean audio,
                              GError **error) {
  g_autoptr(GstElementFactory) rtmp2 = gst_element_factory_find("rtmp2sink"); /* since 1.18 */
  g_autoptr(GString) launch = g_string_new(NULL);
  g_string_append_printf(launch, "%s name=mux ! %s name=sink sync=false async=false",
                         self->rtmp ? "flvmux streamable=true" : "mpegtsmux alignment=7",
                         self->rtmp ? (rtmp2 ? "rtmp2sink" : "rtmpsink")
                                    : old_srt_factory(self->serves));
  if (video)
    g_string_append_printf(launch, " appsrc name=video ! %s",
                           self->rtmp ? "mux.video" : "h264parse config-interval=-1 ! mux.");
  if (audio)
    g_string_append_printf(launch, " appsrc name=audio ! mux.%s", self->rtmp ? "audio" : "");

  g_autoptr(GError) cause = NULL;
  GstElement *built = gst_parse_launch_full(launch->str, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &cause);
  if (!built) {
    g_set_error(error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
                "Cannot send to %s: %s. Install GStreamer's good and bad plugins (Debian and "
                "Ubuntu: apt install gstreamer1.0-plugins-good gstreamer1.0-plugins-bad).",
                self->label, cause->message);
    return NULL;
  }
  g_autoptr(GstElement) pipeline = gst_object_ref_sink(built);
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  /* rtmp2sink's own parser would reorder a signed query, so it gets the path in pieces. */
  gboolean in_pieces = self->rtmp && rtmp2;
  const char *path = strchr(strstr(self->uri, "://") + 3, '/');
  g_autofree gchar *uri = in_pieces
                              ? g_strdup_printf("%.*s/a/b", (int)(path - self->uri), self->uri)
                              : g_strdup(self->uri);
  if (!gst_uri_handler_set_uri(GST_URI_HANDLER(sink), uri, NULL))
    return refuse(error, "The address was not understood. Write reserved characters in its "
                         "password, key or options as %XX.");
  if (in_pieces)
    g_object_set(sink, "application", self->application, "stream", self->stream, NULL);
  set_if_present(sink, "auto-reconnect", FALSE);
  set_if_present(sink, "wait-for-connection", !self->serves);
  return old_srt_set_options(sink, error) ? g_steal_pointer(&pipeline) : NULL;
}
