#include "elements.h"
#include "groups.h"

gboolean gstpipe_serve_register(GstPlugin *plugin) {
  return gst_element_register(plugin, "rtspserversink", GST_RANK_NONE,
                              serve_rtsp_sink_get_type()) &&
         gst_element_register(plugin, "retrysink", GST_RANK_NONE, serve_retry_sink_get_type()) &&
         gst_element_register(plugin, "hlswindowsink", GST_RANK_NONE, serve_hls_sink_get_type()) &&
         gst_element_register(plugin, "mp4recordsink", GST_RANK_NONE, serve_mp4_sink_get_type());
}
