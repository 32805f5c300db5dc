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
