/* Takes HLG or PQ colours to BT.709. */
#pragma once

#include <gst/video/video.h>

typedef struct ToneMap ToneMap;

gboolean tone_map_is_needed(const GstVideoColorimetry *colours);

/* For YUV of these colours, whose brightest light is as the caps say. Free it with g_free(). */
ToneMap *tone_map_new(const GstVideoColorimetry *colours, const GstStructure *caps);

/* Maps a row of limited-range AYUV64 in place. */
void tone_map_row(const ToneMap *map, guint16 *pixels, gint width);
