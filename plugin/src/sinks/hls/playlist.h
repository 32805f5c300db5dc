#pragma once

#include <glib.h>

/* The text of a live playlist, without all but its last `count` segments. */
gchar *playlist_keep_last(const char *text, guint count);
