#include "old_srt.h"

#include "common/release.h"

#include <gio/gio.h>

/* An option of the URI, and the property of a sink that does not read it there. */
static const struct {
  const char *factory, *option, *property;
} OPTIONS[] = {
    {"srtsink", "latency", "latency"},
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

static const char *factory_of(GstElement *sink) {
  return GST_OBJECT_NAME(gst_element_get_factory(sink));
}

/* NULL unless it is one of the old sinks. */
static GstUri *uri_of(GstElement *sink) {
  if (!release_is_before(18) || !g_str_has_prefix(factory_of(sink), "srt"))
    return NULL;
  g_autofree gchar *text = gst_uri_handler_get_uri(GST_URI_HANDLER(sink));
  return gst_uri_from_string(text);
}

gboolean old_srt_set_options(GstElement *sink, GError **error) {
  g_autoptr(GstUri) uri = uri_of(sink);
  if (!uri)
    return TRUE;
  if (gst_uri_query_has_key(uri, "streamid")) {
    g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                        "SRT's streamid needs GStreamer 1.18 or later. Leave it out, or upgrade.");
    return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS(OPTIONS); i++) {
    const char *value = gst_uri_get_query_value(uri, OPTIONS[i].option);
    if (value && g_str_equal(factory_of(sink), OPTIONS[i].factory))
      gst_util_set_object_arg(G_OBJECT(sink), OPTIONS[i].property, value);
  }
  if (g_str_equal(factory_of(sink), "srtclientsink"))
    g_object_set(sink, "rendez-vous",
                 g_strcmp0(gst_uri_get_query_value(uri, "mode"), "rendezvous") == 0, NULL);
  return TRUE;
}

/* The sinks take only an address, and srtsink only one of IPv4. */
static gboolean resolve(GstElement *sink, GstUri *uri, GError **error) {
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
  if (g_str_equal(factory_of(sink), "srtsink"))
    g_object_get(sink, "localaddress", &local, NULL);
  if (local && !g_hostname_is_ip_address(local))
    g_object_set(sink, "localaddress", address, NULL);
  return gst_uri_handler_set_uri(GST_URI_HANDLER(sink), text, error);
}

static void on_caller_added(gint *callers) {
  g_atomic_int_inc(callers);
}

static void on_caller_removed(gint *callers) {
  g_atomic_int_add(callers, -1);
}

static GstPadProbeReturn drop_unheard(G_GNUC_UNUSED GstPad *pad,
                                      G_GNUC_UNUSED GstPadProbeInfo *info, gpointer callers) {
  return g_atomic_int_get((gint *)callers) > 0 ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
}

/* As `wait-for-connection=false` does from 1.18. */
static void drop_until_called(GstElement *sink) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(sink, "sink");
  gint *callers = g_new0(gint, 1);
  g_signal_connect_swapped(sink, "caller-added", G_CALLBACK(on_caller_added), callers);
  g_signal_connect_swapped(sink, "caller-removed", G_CALLBACK(on_caller_removed), callers);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST, drop_unheard,
                    callers, g_free);
}

gboolean old_srt_prepare(GstElement *sink, gboolean serves, GError **error) {
  g_autoptr(GstUri) uri = uri_of(sink);
  if (uri && serves && g_str_equal(factory_of(sink), "srtsink"))
    drop_until_called(sink);
  return !uri || resolve(sink, uri, error);
}

gboolean old_srt_lost_connection(GstElement *sink, gint64 *sent) {
  if (!release_is_before(22) || !g_str_equal(factory_of(sink), "srtsink"))
    return FALSE;
  g_autoptr(GstStructure) stats = NULL;
  g_object_get(sink, "stats", &stats, NULL);
  gint64 before = *sent;
  if (!stats || !gst_structure_get_int64(stats, "packets-sent", sent))
    *sent = 0;
  return *sent < before;
}
