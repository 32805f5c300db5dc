#include "optional_library.h"

#include <gmodule.h>

gchar *optional_library_open(const gchar *file, const LibrarySymbol *symbols, gsize count) {
  GModule *module = g_module_open(file, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
  if (!module)
    return g_strdup(g_module_error());
  g_module_make_resident(module);
  for (gsize i = 0; i < count; i++)
    if (!g_module_symbol(module, symbols[i].name, symbols[i].address))
      return g_strdup(g_module_error());
  return NULL;
}
