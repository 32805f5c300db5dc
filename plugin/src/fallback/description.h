/* Turns a feed's launch description into a pipeline. */
#pragma once

#include <gst/gst.h>

/* Returns a pipeline in the NULL state, or NULL if the description can never give video. The
 * error's message holds no secrets. */
GstElement *feed_description_parse(const gchar *description, GError **error);
