#include "old_srt.h"

#include "release.h"

#include <gio/gio.h>
#include <string.h>

#define CALLERS "gstpipe-callers"

/* An option of the URI, and the property of an element that does not read it there. */
static const struct {
  const char *factory, *option, *property;
} OPTIONS[] = {
    {"srtsink", "latency", "latency"},
    {"srtsrc", "latency", "latency"},
    {"srtclientsrc", "latency", "latency"},
    {"srtclientsrc", "passphrase", "passphrase"},
    {"srtclientsrc", "pbkeylen", "key-length"},
    {"srtclientsink", "latency", "latency"},
    {"srtclientsink", "passphrase", "passphrase"},
    {"srtclientsink", "pbkeylen", "key-length"},
    {"srtclientsink", "localaddress", "bind-address"},
    {"srtclientsink", "localport", "bind-port"},
    {"srtserversink", "latency", "latency"},
    {"srtserversink", "passphrase", "passphrase"},
    {"srtserversink", "pbkeylen", "key-length"},
};

const char *old_srt_factory(gboolean serves) {
  return !release_is_before(16) ? "srtsink" : serves ? "srtserversink" : "srtclientsink";
}

void old_srt_prefer_calling(void) {
  g_autoptr(GstElementFactory) caller = gst_element_factory_find("srtclientsrc");
  if (caller && release_is_before(16))
    gst_plugin_feature_set_rank(GST_PLUGIN_FEATURE(caller), GST_RANK_PRIMARY + 1);
}

/* By its type, as GstSRTSink is "srtsink". On 1.16 its factory may be that of another name for it.
 */
static gboolean is_a(GstElement *element, const char *name) {
  return g_ascii_strcasecmp(G_OBJECT_TYPE_NAME(element) + strlen("Gst"), name) == 0;
}

/* NULL unless it is one of the old elements. */
static GstUri *uri_of(GstElement *element) {
  if (!release_is_before(18) || !g_str_has_prefix(G_OBJECT_TYPE_NAME(element), "GstSRT"))
    return NULL;
  g_autofree gchar *text = gst_uri_handler_get_uri(GST_URI_HANDLER(element));
  return gst_uri_from_string(text);
}

gboolean old_srt_set_options(GstElement *element, GError **error) {
  g_autoptr(GstUri) uri = uri_of(element);
  if (!uri)
    return TRUE;
  if (gst_uri_query_has_key(uri, "streamid")) {
    g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                        "SRT's streamid needs GStreamer 1.18 or later. Leave it out, or upgrade.");
    return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS(OPTIONS); i++) {
    const char *value = gst_uri_get_query_value(uri, OPTIONS[i].option);
    if (value && is_a(element, OPTIONS[i].factory))
      gst_util_set_object_arg(G_OBJECT(element), OPTIONS[i].property, value);
  }
  if (is_a(element, "srtclientsink"))
    g_object_set(element, "rendez-vous",
                 g_strcmp0(gst_uri_get_query_value(uri, "mode"), "rendezvous") == 0, NULL);
  return TRUE;
}

/* They take only an address, and srtsink only one of IPv4. */
static gboolean resolve(GstElement *element, GstUri *uri, GError **error) {
  const char *host = gst_uri_get_host(uri);
  if (!host || g_hostname_is_ip_address(host))
    return TRUE;
  g_autoptr(GResolver) resolver = g_resolver_get_default();
  GList *found = g_resolver_lookup_by_name(resolver, host, NULL, error);
  if (!found)
    return FALSE;
  GList *chosen = found;
  while (chosen->next && g_inet_address_get_family(chosen->data) != G_SOCKET_FAMILY_IPV4)
    chosen = chosen->next;
  g_autofree gchar *address = g_inet_address_to_string(chosen->data);
  g_resolver_free_addresses(found);
  gst_uri_set_host(uri, address);
  g_autofree gchar *text = gst_uri_to_string(uri);
  /* A listening srtsink has noted the name as the address to bind. */
  g_autofree gchar *local = NULL;
  if (is_a(element, "srtsink"))
    g_object_get(element, "localaddress", &local, NULL);
  if (local && !g_hostname_is_ip_address(local))
    g_object_set(element, "localaddress", address, NULL);
  return gst_uri_handler_set_uri(GST_URI_HANDLER(element), text, error);
}

static void on_caller_added(gint *callers) {
  g_atomic_int_inc(callers);
}

static void on_caller_removed(gint *callers) {
  g_atomic_int_add(callers, -1);
}

static void count_callers(GstElement *element) {
  gint *callers = g_new0(gint, 1);
  g_object_set_data_full(G_OBJECT(element), CALLERS, callers, g_free);
  g_signal_connect_swapped(element, "caller-added", G_CALLBACK(on_caller_added), callers);
  g_signal_connect_swapped(element, "caller-removed", G_CALLBACK(on_caller_removed), callers);
}

gboolean old_srt_prepare(GstElement *element, gboolean serves, GError **error) {
  g_autoptr(GstUri) uri = uri_of(element);
  if (uri && serves && is_a(element, "srtsink"))
    count_callers(element);
  return !uri || resolve(element, uri, error);
}

gboolean old_srt_would_wait(GstElement *sink) {
  gint *callers = g_object_get_data(G_OBJECT(sink), CALLERS);
  return callers && g_atomic_int_get(callers) == 0;
}

gboolean old_srt_lost_connection(GstElement *sink, gint64 *sent) {
  if (!release_is_before(22) || !is_a(sink, "srtsink"))
    return FALSE;
  g_autoptr(GstStructure) stats = NULL;
  g_object_get(sink, "stats", &stats, NULL);
  gint64 before = *sent;
  if (!stats || !gst_structure_get_int64(stats, "packets-sent", sent))
    *sent = 0;
  return *sent < before;
}
