#pragma once

#include <gst/gst.h>

/* The paths of a folder's pictures, known by their extensions, in natural order. Hidden files are
 * left out. `unreadable`, if given, gets the names of pictures in formats that cannot be read.
 * Finding no picture is an error. */
GPtrArray *folder_pictures(const gchar *folder, GPtrArray *unreadable, GError **error);
