/* Text files as editors save them. */
#pragma once

#include <glib.h>

/* UTF-8 with \n between lines, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends. Sets
 * `is_doubtful` if it was read as Windows-1252 and looks like another alphabet's encoding. */
gchar *encoding_decode(const guint8 *bytes, gsize size, gboolean *is_doubtful);
