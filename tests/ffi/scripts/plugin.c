/* The least plugin there can be: one element, a plain bin, called NAME. */
#include <gst/gst.h>

#define PACKAGE "test"

static gboolean plugin_init(GstPlugin *plugin) {
  GType type = g_type_register_static_simple(GST_TYPE_BIN, G_STRINGIFY(NAME), sizeof(GstBinClass),
                                             NULL, sizeof(GstBin), NULL, 0);
  return gst_element_register(plugin, G_STRINGIFY(NAME), GST_RANK_NONE, type);
}

#define DEFINE_PLUGIN(name)                                                                        \
  GST_PLUGIN_DEFINE(1, 14, name, "A test", plugin_init, "1.0", "MIT/X11", PACKAGE, "none")

DEFINE_PLUGIN(NAME)
