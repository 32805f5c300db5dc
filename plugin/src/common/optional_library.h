/* A shared library that is opened when it is first needed, and then stays. So the plugin builds
 * without its headers, and loads without it. */
#pragma once

#include <glib.h>

typedef struct {
  const gchar *name;
  gpointer address; /* of the pointer to set */
} LibrarySymbol;

/* Sets every symbol's pointer. Gives NULL, or the loader's words for what is missing, to be freed.
 */
gchar *optional_library_open(const gchar *file, const LibrarySymbol *symbols, gsize count);
