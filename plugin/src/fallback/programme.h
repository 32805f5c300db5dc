/* What goes on air during one run of feedswitch: the first of its feeds that gives frames, whose
 * last frame stays until the timeout, and otherwise the slate or black. Posts the `feedswitch`
 * messages. */
#pragma once

#include "slate.h"

typedef struct Programme Programme;

typedef struct {
  gchar **feeds; /* The descriptions of the feed and its backups, the best first. */
  gchar **muted; /* The numbers of those whose sound is left out, from 0. */
  Slate *slate;  /* NULL if there is none. */
  GstVideoInfo video;
  GstClockTime timeout;
} ProgrammeSettings;

/* What messages call the source with this number: "the feed", "the fallback" or "fallback 2". */
gchar *programme_label(const ProgrammeSettings *settings, guint index);

/* Keeps nothing of `settings` but the slate. */
Programme *programme_new(GstElement *element, const ProgrammeSettings *settings);
void programme_free(Programme *programme);

/* The feeds run between these two calls, which is while the element plays. */
void programme_connect(Programme *programme, gboolean audio);
void programme_disconnect(Programme *programme);

gboolean programme_is_ready(Programme *programme);

/* Each returns a new buffer without timestamps. Video is NULL after an error has been posted.
 * While it is `forced`, only the last source is shown, and the others go on unseen. */
GstBuffer *programme_next_video(Programme *programme, guint64 index, GstClockTime time,
                                gboolean forced);
GstBuffer *programme_next_audio(Programme *programme, guint64 index);
