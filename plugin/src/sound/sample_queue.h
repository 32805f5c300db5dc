/* Hands samples from the thread of one pad to that of another. It holds only a few. */
#pragma once

#include "samples.h"

#include <gst/base/gstadapter.h>

/* The most samples that can be read at once. */
#define LONGEST_READ 4096

typedef struct {
  GMutex lock;
  GCond changed;
  GstAdapter *bytes;
  SampleFormat format; /* of the writer */
  gboolean ended;      /* nothing more will be written */
  gboolean flushing;   /* the writer is refused */
  gboolean closed;     /* nothing more will be read */
  gboolean woken;      /* the reader is refused */
  gboolean seeking;    /* the reader waits, so that it takes nothing from after the seek */
  gboolean stalled;    /* the reader has given up waiting, until there is more */
} SampleQueue;

void sample_queue_init(SampleQueue *self);
void sample_queue_clear(SampleQueue *self);

/* Sets one of its flags, and wakes both sides. */
void sample_queue_set(SampleQueue *self, gboolean *flag, gboolean value);

/* Follows an event of the writer's pad, and takes it. */
void sample_queue_event(SampleQueue *self, GstEvent *event);

/* Takes the buffer, once there is room. */
GstFlowReturn sample_queue_write(SampleQueue *self, GstBuffer *buffer);

/* Reads `*count` samples, or sets that to how many there were by the end. With a `patience` in
 * microseconds, it also gives up on a writer that stalls. */
GstFlowReturn sample_queue_read(SampleQueue *self, SampleFormat format, gfloat *values,
                                gsize *count, gint64 patience);
