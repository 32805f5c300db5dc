#include "loss.h"

#include "common/log.h"
#include "common/secrets.h"

static void post(gpointer element, const gchar *place, const gchar *cause, const gchar *suspects) {
  log_warning(element, "Lost the stream: %s", cause);
  gchar *text = g_strdup_printf("Lost %s: %s. Check %s, or add .fallback() to wait for it to come "
                                "back.",
                                place, cause, suspects);
  gst_element_message_full(element, GST_MESSAGE_WARNING, g_quark_from_static_string("gstpipe-lost"),
                           0, text, NULL, __FILE__, GST_FUNCTION, __LINE__);
}

void loss_post(gpointer element, const gchar *uri, const gchar *cause) {
  g_autofree gchar *place = secrets_hide_uri(uri, uri);
  post(element, place, cause, "the sender and the network");
}

void loss_post_local(gpointer element, const gchar *cause) {
  post(element, "the camera", cause, "its cable and its power");
}
