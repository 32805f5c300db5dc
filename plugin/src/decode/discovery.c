/* Has a GstDiscoverer see media as our decoders will. It is for the look into media beforehand. */
#include "camera/access.h"
#include "mending.h"

typedef struct {
  gboolean mends;
  Access access;
} Look;

static void look_free(gpointer data) {
  Look *look = data;
  g_free(look->access.tls);
  g_free(look);
}

static void on_element_added(Look *look, G_GNUC_UNUSED GstBin *bin, GstElement *element) {
  access_prepare_element(&look->access, element);
}

static void on_message(G_GNUC_UNUSED GstBus *bus, GstMessage *message) {
  access_fail_if_refused(message);
}

static GstPadProbeReturn attach_to_parent(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                          gpointer data) {
  Look *look = data;
  g_autoptr(GstObject) decoder = gst_object_get_parent(GST_OBJECT_PARENT(pad));
  if (!decoder)
    return GST_PAD_PROBE_OK;
  if (look->mends)
    mending_attach(GST_ELEMENT(decoder));
  g_signal_connect_swapped(decoder, "deep-element-added", G_CALLBACK(on_element_added), look);
  g_autoptr(GstBus) bus = gst_element_get_bus(GST_ELEMENT(GST_OBJECT_PARENT(decoder)));
  gst_bus_enable_sync_message_emission(bus);
  g_signal_connect(bus, "sync-message", G_CALLBACK(on_message), NULL);
  return GST_PAD_PROBE_REMOVE;
}

/* A discoverer shows nothing but its source, and that before it is in its uridecodebin. */
static void on_source_setup(Look *look, GstElement *source) {
  access_prepare_source(&look->access, source, source);
  g_autoptr(GstPad) pad = gst_element_get_static_pad(source, "src");
  if (pad)
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_BOTH, attach_to_parent, look, NULL);
}

/* The arguments are the properties of mediaurisrc that have their names. */
GST_PLUGIN_EXPORT void gstpipe_prepare_discoverer(GObject *discoverer, gboolean mends,
                                                  const gchar *tls, gint latency) {
  Look *look = g_new(Look, 1);
  *look = (Look){mends, {g_strdup(tls), latency}};
  g_object_set_data_full(discoverer, "gstpipe-look", look, look_free);
  g_signal_connect_swapped(discoverer, "source-setup", G_CALLBACK(on_source_setup), look);
}
