/* A fragmented MP4 on disk that is playable after every system call, and that becomes an ordinary
 * MP4 at the end without moving its samples. */
#pragma once

#include <gst/gst.h>

typedef struct Mp4Recording Mp4Recording;

/* Refuses a file that has anything in it. `owner` is the element to log as, or NULL. */
Mp4Recording *mp4_recording_open(GstElement *owner, const char *path, GError **error);

/* Takes the next bytes of a fragmented MP4, cut anywhere. `time` is when they are due if they
 * begin a sample, or else GST_CLOCK_TIME_NONE. */
gboolean mp4_recording_write(Mp4Recording *self, const guint8 *data, gsize size, GstClockTime time,
                             GError **error);

/* Turns it into an ordinary MP4. On failure it stays fragmented and playable. */
gboolean mp4_recording_finish(Mp4Recording *self, GError **error);

void mp4_recording_free(Mp4Recording *self);
