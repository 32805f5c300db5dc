#include "evenpad.h"
#include "gate.h"
#include "groups.h"
#include "repeat.h"
#include "soundtrack.h"

gboolean gstpipe_still_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "evenpad", GST_RANK_NONE, even_pad_get_type()) &&
         gst_element_register(plugin, "stillgate", GST_RANK_NONE, still_gate_get_type()) &&
         gst_element_register(plugin, "stillrepeat", GST_RANK_NONE, still_repeat_get_type()) &&
         gst_element_register(plugin, "soundtrack", GST_RANK_NONE, soundtrack_get_type());
}
