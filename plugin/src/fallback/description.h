/* Turns a feed's launch description into a pipeline. */
#pragma once

#include "common/media_kind.h"

#include <gst/gst.h>

/* Returns a pipeline in the NULL state, or NULL if the description can never give that kind. The
 * error's message holds no secrets. */
GstElement *feed_description_parse(const gchar *description, MediaKind kind, GError **error);
