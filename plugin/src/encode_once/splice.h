/* Joins the encoder's packets and repeated ones into one stream. Not thread-safe.
 *
 * Every frame is submitted here first. While it must go to the encoder, a ticket waits for its
 * packet. Once a still's group is complete, the splice takes over from the encoder, and writes the
 * still's other frames itself. An encoder with delay has been given more frames by then: those are
 * written too, and their packets are dropped when they come.
 *
 * After written frames, the encoder's next packet must be a true keyframe. GstVideoEncoder ignores
 * a request for one while it is working on another, and requests that name a time are lost in those
 * that shift timestamps. So only one request is ever open, and nothing is written while it is.
 *
 * With `patches`, an H.264 encoder that is "in step" needs no such keyframe: it holds no frame, and
 * none of its packets was dropped, so the picture that it refers to is the one that a decoder has.
 * With `fades`, a frame may bring the frames of a fade that leads to it. */
#pragma once

#include "group.h"
#include "h264_line.h"

/* One frame of the output. */
typedef struct {
  GstClockTime pts, duration;
  /* The encoder is shown a stream with the written frames cut out, so that its rate control and
   * its decoding times see no gaps. These are the frame's times in that stream. */
  GstClockTime encoder_pts, encoder_running_time;
  guint64 still;      /* numbers the runs of one picture; 0 for a frame that is in none */
  guint group_length; /* frames from one keyframe to the next */
  guint fade;         /* the frames before it that are to be written as a fade */
  GstClockTime fade_start;
  gboolean padding; /* it is not in the output, and only pushes others out of the encoder */
  gboolean keyframe;
  gboolean live;
  GstEvent *announcement; /* to go out before a keyframe that was asked for, or NULL; owned */
} StillFrame;

typedef struct {
  StillFrame frame;
  guint64 number;
  gboolean in_step; /* the encoder was, when it got the frame */
  enum { TICKET_WAITING, TICKET_ENCODED, TICKET_WRITTEN } state;
} Ticket;

typedef struct {
  GstPad *pad; /* where the stream goes; its element posts the errors */
  GstSegment segment;
  Group *group;
  gboolean patches, fades;
  H264Line *line;
  gboolean configured, numbered; /* caps have come; `line` takes their packets */
  GstClockTime added_delay;      /* by which packets are decoded earlier than the encoder says */

  GQueue tickets;
  guint64 tickets_issued;
  guint64 latest_still;   /* of the last frame submitted */
  guint64 open_request;   /* the ticket of a keyframe that is inside the encoder, or 0 */
  gboolean keyframe_owed; /* one was put off because of that */
  GstEvent *announcement_owed;

  Ticket passed;          /* the last frame for which the encoder's packet went out */
  GstClockTime pts_shift; /* what the encoder added to its last time, modulo 2^64 */
  GstClockTime dts_delay; /* that packet's pts - dts, or none */
  gboolean writing;       /* the still of `passed` has been taken over */
  gboolean diverged;      /* a decoder's references are no longer the encoder's */
  gboolean warned;
} Splice;

/* What can be done with the next frame. */
typedef struct {
  gboolean patches;         /* they are wanted, whether or not the encoder can make one */
  gboolean in_step;         /* it needs no keyframe, whatever was written */
  gboolean may_fade;        /* fades are wanted, and the stream is not known to forbid them */
  guint longest_fade;       /* in frames, from the last frame that was submitted; 0 for none */
  gboolean awaits_keyframe; /* one is inside the encoder */
} SpliceState;

SpliceState splice_state(const Splice *self);

/* Takes the encoder's caps, and gives those to send on. */
GstCaps *splice_set_caps(Splice *self, GstCaps *caps);

/* Forgets the stream so far, but not its caps. */
void splice_reset(Splice *self);

/* Takes the next frame and its announcement. Unless it sets `written`, the caller must send the
 * frame to the encoder, and ask for a keyframe if `frame->keyframe` says so on return. */
GstFlowReturn splice_submit(Splice *self, StillFrame *frame, gboolean *written);

/* Takes the encoder's next packet. */
GstFlowReturn splice_packet(Splice *self, GstBuffer *packet);
