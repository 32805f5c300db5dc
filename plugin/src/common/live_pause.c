#include "live_pause.h"

/* The source that this thread is pausing. Another thread may flush it meanwhile. */
static GPrivate pausing;

GstStateChangeReturn live_pause_change_state(gpointer parent_class, GstElement *source,
                                             GstStateChange transition) {
  g_private_set(&pausing, transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED ? source : NULL);
  GstStateChangeReturn result = GST_ELEMENT_CLASS(parent_class)->change_state(source, transition);
  g_private_set(&pausing, NULL);
  return result;
}

gboolean live_pause_is_cause(gpointer source) {
  return g_private_get(&pausing) == source;
}
