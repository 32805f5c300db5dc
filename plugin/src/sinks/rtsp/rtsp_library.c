#include "rtsp_library.h"

#include <gmodule.h>

gboolean rtsp_library_open(RtspLibrary *library, const char *file, GError **error) {
  GModule *module = g_module_open(file, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
  gboolean complete = module != NULL;
#define X(result, name, parameters)                                                                \
  complete = complete && g_module_symbol(module, "gst_rtsp_" #name, (gpointer *)&library->name);
  RTSP_FUNCTIONS(X)
#undef X
  if (!complete)
    g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
                "Serving RTSP needs GStreamer's RTSP server library. Install it (Debian and "
                "Ubuntu: apt install libgstrtspserver-1.0-0). %s",
                g_module_error());
  if (module)
    g_module_make_resident(module);
  return complete;
}

const RtspLibrary *rtsp_library(GError **error) {
  static GMutex lock;
  static RtspLibrary library;
  static gboolean loaded;
  g_mutex_lock(&lock);
  loaded = loaded || rtsp_library_open(&library, "libgstrtspserver-1.0.so.0", error);
  const RtspLibrary *result = loaded ? &library : NULL;
  g_mutex_unlock(&lock);
  return result;
}
