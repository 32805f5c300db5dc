/* Keeps a video and an audio stream from passing each other's end, with no length known ahead.
 *
 * One stream leads. The other follows: it is let through only as far as the leader is known to go.
 * A muxer downstream will not take the leader until it has the follower for the same time and a
 * little after, so the leader goes through a queue with a thread of its own. The queue grows only
 * while the follower waits for it, and only by as much as the follower's encoder could hold back.
 */
#pragma once

#include "pad_pair.h"
#include "track.h"

typedef struct {
  PadPair pads;
  Track track; /* its streaming thread */

  /* The lock. */
  GstClockTime reached; /* the running time up to which it is known to go on */
  gboolean ended;
  GstFlowReturn flow; /* anything but OK refuses data */
} Stream;

typedef struct {
  GMutex lock;
  GCond changed;
  Stream video, audio;
  Stream *leader; /* changes only while no pad is active */

  GQueue queue;  /* the leader's buffers and serialized events */
  guint buffers; /* how many of them are buffers, with one that is being pushed */
  gboolean pushing;
  GstClockTime wanted; /* where the follower waits for the leader to reach, or 0 */
  GstClockTime reach;  /* how far past `taken` the queue may go meanwhile */
  GstClockTime taken;  /* the end of the last buffer that left the queue */
  Track queued_track;  /* the leader at the queue's exit; the queue's thread */
} Lockstep;

/* Lets a stream's data in, from its beginning. */
void lockstep_start(Lockstep *self, Stream *stream);
/* Refuses a stream's data, and wakes whatever waits with it. */
void lockstep_interrupt(Lockstep *self, Stream *stream);

/* These take the buffer or the serialized event. */
GstFlowReturn lockstep_buffer(Lockstep *self, Stream *stream, GstBuffer *buffer);
gboolean lockstep_event(Lockstep *self, Stream *stream, GstEvent *event);

/* Waits until all that a stream has sent has left. FALSE if that might never happen. */
gboolean lockstep_drain(Lockstep *self, Stream *stream);
