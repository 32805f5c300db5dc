/* What the elements' own code has in common: properties, errors and the clock. */
#pragma once

#include <gst/gst.h>

/* Flags of a property, by when a new value takes effect. A secret one is read when the element
 * starts and cannot be read back, which keeps it out of graphs and `gst-launch-1.0 -v`. */
#define PROPERTY_WHILE_PLAYING                                                                     \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define PROPERTY_WHILE_STOPPED                                                                     \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
#define PROPERTY_SECRET (G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)

static inline void property_set_string(gchar **field, const GValue *value) {
  g_free(*field);
  *field = g_value_dup_string(value);
}

static inline void element_post_error(gpointer element, const GError *error) {
  gst_element_message_full(element, GST_MESSAGE_ERROR, error->domain, error->code,
                           g_strdup(error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
}

/* The running time of a playing element, or 0 if it has no clock. */
static inline GstClockTimeDiff element_running_time(GstElement *element) {
  g_autoptr(GstClock) clock = gst_element_get_clock(element);
  return clock ? GST_CLOCK_DIFF(gst_element_get_base_time(element), gst_clock_get_time(clock)) : 0;
}
