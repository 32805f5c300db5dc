#include "feed_switch.h"
#include "groups.h"

gboolean gstpipe_feed_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "feedswitch", GST_RANK_NONE, FEED_TYPE_SWITCH);
}
