#include "pango_library.h"

#include "common/optional_library.h"

PangoLibrary pango;

gboolean pango_library_open(PangoLibrary *library, const char *file, GError **error) {
#define X(result, name, parameters) {#name, &library->name},
  const LibrarySymbol symbols[] = {PANGO_FUNCTIONS(X)};
#undef X
  g_autofree gchar *fault = optional_library_open(file, symbols, G_N_ELEMENTS(symbols));
  if (fault)
    g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
                "Drawing text needs Pango. Install it (Debian and Ubuntu: apt install "
                "libpangocairo-1.0-0). %s",
                fault);
  return !fault;
}

gboolean pango_library_load(GError **error) {
  static GMutex lock;
  static gboolean loaded;
  g_mutex_lock(&lock);
  gboolean result = loaded = loaded || pango_library_open(&pango, "libpangocairo-1.0.so.0", error);
  g_mutex_unlock(&lock);
  return result;
}
