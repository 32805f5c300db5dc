/* Measures how long a live source has been silent. */
#pragma once

#include <gst/gst.h>

/* Silence is counted in ticks, so a process that was suspended does not take that for one. */
#define TICK_MS 100

typedef struct Ticker Ticker;

/* Calls `tick` every TICK_MS, on a thread of its own, until it is freed. */
Ticker *ticker_start(void (*tick)(gpointer data), gpointer data);
void ticker_free(Ticker *self);

/* Whether the pipeline of `owner` is waiting for a buffer from `output`, which may be NULL. */
gboolean silence_counts(GstElement *owner, GstPad *output);
