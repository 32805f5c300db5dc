/* Which slide, or which mix of two, each frame of a slideshow shows. */
#pragma once

#include "playhead.h"

typedef struct {
  gchar *path;
  guint64 start, frames;
  gchar *text; /* NULL if it has none */
} Slide;

typedef struct {
  GArray *slides; /* of Slide; never empty */
  guint64 frames; /* in one pass */
  guint crossfade;
  gboolean loop;
} Schedule;

typedef struct {
  FrameSpan span;                /* all the frames that look like this one */
  const gchar *path;             /* the picture */
  const gchar *fade_to;          /* NULL, or the picture that is coming in */
  gdouble amount;                /* how far in it has come, between 0 and 1 */
  FrameSpan seen, seen_next;     /* all the frames in which each of those two shows */
  const gchar *text, *text_next; /* what is written on each, or NULL */
  /* The nearest other slides on each side, or NULL. */
  const gchar *previous, *next;
} Scene;

/* `text` is FRAMES:PATH entries joined by ";", with percent-encoding in PATH. A slide with words
 * on it is FRAMES,TEXT:PATH, with percent-encoding in TEXT too. */
Schedule *schedule_parse(const gchar *text, guint crossfade, gboolean loop, GError **error);
/* Each path gets `frames_each`, at least 1. Where that is no whole number, errors do not add up. */
Schedule *schedule_evenly(const GPtrArray *paths, gdouble frames_each, guint crossfade,
                          gboolean loop);
void schedule_free(Schedule *schedule);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Schedule, schedule_free)

/* `frame` must be within the show, unless it loops. */
Scene schedule_scene(const Schedule *schedule, guint64 frame);
