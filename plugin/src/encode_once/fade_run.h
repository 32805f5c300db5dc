/* A run of frames that lie evenly on the way from one picture to the last of them. All but the last
 * can be made from those two, so they need not be kept, nor encoded. Frames that anything may
 * have changed are judged by their pixels, so this is right whatever was drawn on them. */
#pragma once

#include <gst/video/video.h>

/* How many buffers a run keeps, besides the picture that it starts from. */
#define FADE_RUN_BUFFERS 3

/* A zeroed one is empty. */
typedef struct {
  guint count;
  GstClockTime start; /* of its first frame */
  GstBuffer *from, *last;
  /* The frames at the last two counts that were powers of two. The older shows a slow bend. */
  GstBuffer *older, *newer;
} FadeRun;

/* Whether frames of this format can be judged. */
gboolean fade_run_takes(const GstVideoInfo *info);

/* Whether `frame` follows at once, and the run would still be even with it. */
gboolean fade_run_leads_to(const FadeRun *run, const GstVideoInfo *info, GstBuffer *frame);

/* `from` is the picture before the run. */
void fade_run_add(FadeRun *run, GstBuffer *from, GstBuffer *frame);
void fade_run_clear(FadeRun *run);
