/* A playlist and its segments on disk. It goes on from the playlist of an earlier run, and outlives
 * a folder that is removed or a disk that fills up: once it has started, trouble is a warning.
 * Not thread-safe. */
#pragma once

#include <gst/gst.h>

typedef struct HlsFolder HlsFolder;

/* NULL, with errno set, if the playlist cannot be written. It logs and warns as `owner`. */
HlsFolder *hls_folder_open(GstElement *owner, const char *playlist, guint seconds, guint listed);
void hls_folder_free(HlsFolder *folder);

/* Adds to the present segment, which it starts if need be. */
void hls_folder_write(HlsFolder *folder, const guint8 *data, gsize size);

/* Lists the present segment, if all of it is on disk. */
void hls_folder_finish_segment(HlsFolder *folder, GstClockTime length);

/* Tells players that nothing follows. */
void hls_folder_end(HlsFolder *folder);
