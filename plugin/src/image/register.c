#include "groups.h"
#include "static_image_src.h"

gboolean gstpipe_image_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "staticimagesrc", GST_RANK_NONE,
                              GSTPIPE_TYPE_STATIC_IMAGE_SRC);
}
