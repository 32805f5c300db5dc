/* Launch descriptions that an element runs in a pipeline of its own. */
#pragma once

#include <gst/gst.h>

/* Returns a pipeline, also for a lone element. The error's message holds no secrets. */
GstElement *launch_parse_pipeline(const gchar *description, GError **error);

/* The descriptions in a list that has " | " between them. NULL is an empty list. */
gchar **launch_split(const gchar *parts);
