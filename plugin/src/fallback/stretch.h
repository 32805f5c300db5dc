/* Makes a piece of sound a few samples longer or shorter, with no click at its ends. */
#pragma once

#include <glib.h>

/* Both are interleaved stereo, and the counts are of pairs. */
void stretch_stereo(const gint16 *from, guint from_count, gint16 *to, guint to_count);
