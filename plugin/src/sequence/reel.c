#include "reel.h"

static void run_free(gpointer data) {
  gst_buffer_replace(&((Run *)data)->buffer, NULL);
  g_free(data);
}

void reel_add(Reel *reel, GstBuffer *buffer, guint64 end, gboolean still) {
  Run *run = g_new(Run, 1);
  *run = (Run){buffer, reel->length, end, still};
  g_queue_push_tail(&reel->runs, run);
  gst_buffer_replace(&reel->last.buffer, buffer);
  reel->last = *run;
  reel->length = end;
}

const Run *reel_seek(Reel *reel, guint64 place) {
  const Run *run;
  while ((run = g_queue_peek_head(&reel->runs)) && run->end <= place)
    run_free(g_queue_pop_head(&reel->runs));
  return run;
}

guint64 reel_backlog(Reel *reel) {
  const Run *first = g_queue_peek_head(&reel->runs);
  return first ? reel->length - first->start : 0;
}

void reel_clear(Reel *reel) {
  reel_seek(reel, G_MAXUINT64);
  gst_buffer_replace(&reel->last.buffer, NULL);
}
