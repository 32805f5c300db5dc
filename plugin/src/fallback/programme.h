/* What goes on air during one run of feedswitch: the feed while it gives frames, its last frame
 * until the timeout, and the slate otherwise. Posts the `feedswitch` messages. */
#pragma once

#include "slate.h"

/* Audio goes out in this many buffers a second. */
#define SWITCH_AUDIO_TICKS 50

typedef struct Programme Programme;

Programme *programme_new(GstElement *element, Slate *slate, const gchar *description,
                         const GstVideoInfo *video, GstClockTime timeout);
void programme_free(Programme *programme);

/* The feed runs between these two calls, which is while the element plays. */
void programme_connect(Programme *programme, gboolean audio);
void programme_disconnect(Programme *programme);

/* Each returns a new buffer without timestamps. Video is NULL after an error has been posted.
 * While it is `forced`, the slate is shown and the feed goes on unseen. */
GstBuffer *programme_next_video(Programme *programme, guint64 index, GstClockTime time,
                                gboolean forced);
GstBuffer *programme_next_audio(Programme *programme, guint64 index);
