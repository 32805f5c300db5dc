/* The pixels of a video frame: allocating, filling from RGBA rows, and sealing. */
#pragma once

#include "picture.h"

/* Zeroed room for one frame, to be freed with g_free() or sealed. NULL when memory runs out. */
guint8 *frame_alloc(const GstVideoInfo *video);

/* Takes the pixels. Whoever then maps the memory for writing gets a copy. */
GstMemory *frame_seal(guint8 *pixels, const GstVideoInfo *video);

/* Writes rows `y` and `y + 1`, for an even `y`, in the frame's format, matrix, range and chroma
 * siting. Below an odd height's last row, `lower` is `upper` again. */
void frame_write_rows(guint8 *pixels, const GstVideoInfo *video, gint y, const guint8 *upper,
                      const guint8 *lower);
