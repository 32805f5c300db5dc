#include "evenpad.h"
#include "groups.h"

gboolean gstpipe_still_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "evenpad", GST_RANK_NONE, even_pad_get_type());
}
