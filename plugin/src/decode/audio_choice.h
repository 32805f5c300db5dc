/* Chooses among decoded audio streams. `pads` holds their pads, in the order of the tracks. */
#pragma once

#include <gst/gst.h>

/* The index of the track that `wanted` names, by its number from 1 or by its language, or of the
 * default track if `wanted` is NULL. It is -1 if there is no such track. */
gint audio_choose(GPtrArray *pads, const gchar *wanted);

/* The tracks in words, such as "1 (en), 2 (fr)". */
gchar *audio_list(GPtrArray *pads);
