/* The text of a cue as Pango markup. */
#pragma once

#include <glib.h>

/* Entities are read, and the tags i, b and u style the text. WebVTT's own spans, for voices,
 * classes and times, are left out. All else stays text; `unread` gets the first piece of that which
 * is likely meant as a style, if there is one. Gives NULL if there is nothing to see. */
gchar *cue_text_markup(const gchar *text, gboolean is_webvtt, gchar **unread);
