/* Each element logs to a debug category of its own name. The category is found from the element,
 * so code that several elements share logs as the one that it works for.
 *
 * Warning is for what went wrong and was got over, info for a decision that shapes the output, and
 * debug for the steps between. Nothing is logged for every frame.
 *
 * Never log a URI, a launch description or another element's error as it came: each can hold a
 * password or a stream key. */
#pragma once

#include <gst/gst.h>

/* Makes the category of the elements of `type`. */
void log_register(GType type, const gchar *name);

/* GStreamer's default category if `element` is NULL or not ours. */
GstDebugCategory *log_category(gpointer element);

/* These evaluate their arguments only if some category is set to their level or higher. */
#define log_warning(element, ...)                                                                  \
  GST_CAT_WARNING_OBJECT(log_category(element), element, __VA_ARGS__)
#define log_info(element, ...) GST_CAT_INFO_OBJECT(log_category(element), element, __VA_ARGS__)
#define log_debug(element, ...) GST_CAT_DEBUG_OBJECT(log_category(element), element, __VA_ARGS__)
