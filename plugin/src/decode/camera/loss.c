#include "loss.h"

#include "common/log.h"
#include "common/secrets.h"

void loss_post(gpointer element, const gchar *uri, const gchar *cause) {
  g_autofree gchar *place = secrets_hide_uri(uri, uri);
  log_warning(element, "Lost the stream: %s", cause);
  gchar *text = g_strdup_printf("Lost %s: %s. Check the sender and the network, or add .fallback() "
                                "to wait for it to come back.",
                                place, cause);
  gst_element_message_full(element, GST_MESSAGE_WARNING, g_quark_from_static_string("gstpipe-lost"),
                           0, text, NULL, __FILE__, GST_FUNCTION, __LINE__);
}
