#include "pango_library.h"

#include <gmodule.h>

PangoLibrary pango;

gboolean pango_library_open(PangoLibrary *library, const char *file, GError **error) {
  GModule *module = g_module_open(file, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
  gboolean complete = module != NULL;
#define X(result, name, parameters)                                                                \
  complete = complete && g_module_symbol(module, #name, (gpointer *)&library->name);
  PANGO_FUNCTIONS(X)
#undef X
  if (!complete)
    g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
                "Drawing text needs Pango. Install it (Debian and Ubuntu: apt install "
                "libpangocairo-1.0-0). %s",
                g_module_error());
  if (module)
    g_module_make_resident(module);
  return complete;
}

gboolean pango_library_load(GError **error) {
  static GMutex lock;
  static gboolean loaded;
  g_mutex_lock(&lock);
  gboolean result = loaded = loaded || pango_library_open(&pango, "libpangocairo-1.0.so.0", error);
  g_mutex_unlock(&lock);
  return result;
}
