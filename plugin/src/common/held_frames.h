/* The frames that a held buffer stands for. */
#pragma once

#include <gst/video/video.h>

/* How many frames a buffer's duration covers at the stream's rate: 1 if either is unknown. */
guint64 frames_in(const GstVideoInfo *info, GstBuffer *buffer);

/* The time of frame `index` of a buffer; frames_in() as the index gives the buffer's end. The times
 * are those that a source counting single frames from zero would have given. */
GstClockTime frames_time(const GstVideoInfo *info, GstBuffer *buffer, guint64 index);

/* A buffer for frames `from` up to `to`, which shares the picture's memory. */
GstBuffer *frames_slice(const GstVideoInfo *info, GstBuffer *buffer, guint64 from, guint64 to);

/* Memory that two buffers share is writable through neither, so they hold the same bytes. */
gboolean frames_share_memory(GstBuffer *a, GstBuffer *b);

/* Whether two buffers are known to hold the same picture. Pixels are compared only if `readable`:
 * mapping a device's memory may give a handle rather than the picture. */
gboolean frames_equal(const GstVideoInfo *info, gboolean readable, GstBuffer *a, GstBuffer *b);
