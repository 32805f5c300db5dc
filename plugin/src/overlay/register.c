#include "groups.h"
#include "image_overlay.h"

gboolean gstpipe_overlay_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "imageoverlay", GST_RANK_NONE, image_overlay_get_type());
}
