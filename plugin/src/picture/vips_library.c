#include "vips_library.h"

#include "common/optional_library.h"

static VipsLibrary vips;

/* It remarks on unknown tags and the like. What loses pixels is an error. */
static void ignore(G_GNUC_UNUSED const gchar *domain, G_GNUC_UNUSED GLogLevelFlags level,
                   G_GNUC_UNUSED const gchar *message, G_GNUC_UNUSED gpointer data) {}

/* Gives why it cannot be used, or NULL. */
static gpointer open_vips(G_GNUC_UNUSED gpointer data) {
#define X(result, name, parameters) {"vips_" #name, &vips.name},
  const LibrarySymbol symbols[] = {VIPS_FUNCTIONS(X)};
#undef X
  gchar *fault = optional_library_open("libvips.so.42", symbols, G_N_ELEMENTS(symbols));
  if (fault)
    return fault;
  g_log_set_handler("VIPS", G_LOG_LEVEL_WARNING, ignore, NULL);
  if (vips.init("gstpipe") != 0)
    return g_strdup(vips.error_buffer());
  /* Its cache would keep images whose files we have freed. */
  vips.cache_set_max(0);
  return NULL;
}

const VipsLibrary *vips_library(const gchar *loader, const gchar *kind, GError **error) {
  static GOnce once = G_ONCE_INIT;
  const gchar *fault = g_once(&once, open_vips, NULL);
  if (!fault && vips.type_find("VipsOperation", loader))
    return &vips;
  g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND,
              "it is %s, which needs libvips 8.8 or later. Install it (Debian and Ubuntu: apt "
              "install libvips42), or convert the file to PNG or JPEG. (%s%s)",
              kind, fault ? fault : "This libvips has no ", fault ? "" : loader);
  return NULL;
}
