#include "log.h"

static GQuark category_key(void) {
  return g_quark_from_static_string("gstpipe-log-category");
}

void log_register(GType type, const gchar *name) {
  GstElementClass *class = g_type_class_ref(type);
  GstDebugCategory *category = NULL;
  GST_DEBUG_CATEGORY_INIT(category, name, 0,
                          gst_element_class_get_metadata(class, GST_ELEMENT_METADATA_LONGNAME));
  g_type_set_qdata(type, category_key(), category);
  g_type_class_unref(class);
}

GstDebugCategory *log_category(gpointer element) {
  GstDebugCategory *own = element ? g_type_get_qdata(G_OBJECT_TYPE(element), category_key()) : NULL;
  return own ? own : GST_CAT_DEFAULT;
}
