#include "groups.h"

#define PACKAGE "gstpipe"

static gboolean plugin_init(G_GNUC_UNUSED GstPlugin *plugin) {
  gboolean registered = TRUE;
#define GROUP(name) registered &= gstpipe_##name##_register(plugin);
  GSTPIPE_GROUPS
#undef GROUP
  return registered;
}

/* 1.14 rather than the headers' version: an older GStreamer refuses a plugin that claims more. */
GST_PLUGIN_DEFINE(1, 14, staticimagesrc, "Still images as video, and the elements of gstpipe",
                  plugin_init, "0.1.0", "MIT/X11", PACKAGE, PACKAGE)
