#pragma once

#include <gst/gst.h>

/* The paths of a folder's pictures, known by their extensions, in natural order. Hidden files are
 * left out. So are those in formats that cannot be read, which `*warning` then names, if it is
 * given. Finding no picture is an error. */
GPtrArray *folder_pictures(const gchar *folder, gchar **warning, GError **error);
