#pragma once

#include <gst/gst.h>

/* The picture in the tags of a song or a film, its front cover if it has several. */
GBytes *cover_of(const gchar *path, GError **error);
