/* The frames or samples of one track of a part that have come and are not yet read. */
#pragma once

#include <gst/gst.h>

/* Frames of one picture, or samples, from `start` up to `end`. With no buffer it is silence. */
typedef struct {
  GstBuffer *buffer;
  guint64 start, end;
  gboolean still;
} Run;

typedef struct {
  GQueue runs;
  guint64 length; /* all that has come */
  Run last;       /* kept even after it has been read */
} Reel;

/* Adds a run up to `end`, and takes the buffer. */
void reel_add(Reel *reel, GstBuffer *buffer, guint64 end, gboolean still);

/* Forgets the runs before `place`, and gives the one there, or NULL if it has not come. */
const Run *reel_seek(Reel *reel, guint64 place);

/* How many frames or samples are waiting. */
guint64 reel_backlog(Reel *reel);

void reel_clear(Reel *reel);
