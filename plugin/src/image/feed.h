/* The picture that staticimagesrc shows now. A thread of its own loads the next one, when the
 * location is set or the watched file changes, so the streaming thread never has to wait. */
#pragma once

#include "still_src.h"

typedef struct Feed Feed;

/* `owner` gives the pixel limit and posts the warnings. It must outlive the feed. */
Feed *feed_new(GstpipeStillSrc *owner);
void feed_free(Feed *feed);

void feed_set_location(Feed *feed, const gchar *location);
gchar *feed_dup_location(Feed *feed);
void feed_set_watch(Feed *feed, gboolean watch);
gboolean feed_get_watch(Feed *feed);

/* These do the work of GstpipeStillSrcClass's open, close, frame, refresh and interrupt. */
gboolean feed_open(Feed *feed, PictureShape *shape, GError **error);
void feed_close(Feed *feed);
GstMemory *feed_frame(Feed *feed, const FrameRequest *request, GError **error);
GstMemory *feed_refresh(Feed *feed);
void feed_interrupt(Feed *feed);
