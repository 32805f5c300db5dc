/* What goes on air during one run of feedswitch: the feed while it gives frames, its last frame
 * until the timeout, and the slate otherwise. Posts the `feedswitch` messages. */
#pragma once

#include "slate.h"

/* Audio goes out in this many buffers a second. */
#define FEED_AUDIO_TICKS 50

typedef struct FeedProgramme FeedProgramme;

FeedProgramme *feed_programme_new(GstElement *element, FeedSlate *slate, const gchar *description,
                                  const GstVideoInfo *video, GstClockTime timeout);
void feed_programme_free(FeedProgramme *programme);

/* The feed runs between these two calls, which is while the element plays. */
void feed_programme_connect(FeedProgramme *programme, gboolean audio);
void feed_programme_disconnect(FeedProgramme *programme);

/* Each returns a new buffer without timestamps. Video is NULL after an error has been posted. */
GstBuffer *feed_programme_next_video(FeedProgramme *programme, guint64 index, GstClockTime time);
GstBuffer *feed_programme_next_audio(FeedProgramme *programme, guint64 index);
