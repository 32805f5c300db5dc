#include "rtsp_library.h"

#include "common/optional_library.h"

gboolean rtsp_library_open(RtspLibrary *library, const char *file, GError **error) {
#define X(result, name, parameters) {"gst_rtsp_" #name, &library->name},
  const LibrarySymbol symbols[] = {RTSP_FUNCTIONS(X)};
#undef X
  g_autofree gchar *fault = optional_library_open(file, symbols, G_N_ELEMENTS(symbols));
  if (fault)
    g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
                "Serving RTSP needs GStreamer's RTSP server library. Install it (Debian and "
                "Ubuntu: apt install libgstrtspserver-1.0-0). %s",
                fault);
  return !fault;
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
