#include "groups.h"
#include "slideshow_src.h"

gboolean gstpipe_slides_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "slideshowsrc", GST_RANK_NONE, GSTPIPE_TYPE_SLIDESHOW_SRC);
}
