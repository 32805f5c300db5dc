#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstStillRepeat, still_repeat, GST, STILL_REPEAT, GstElement)

/* What stillgate tells stillrepeat about one frame of the output. */
typedef struct {
  GstClockTime pts, duration;
  /* The encoder is shown a stream with the repeated frames cut out, so that its rate control and
   * its decoding times see no gaps. These are the frame's times in that stream. */
  GstClockTime encoder_pts, encoder_running_time;
  guint64 still;      /* numbers the runs of one picture; 0 for a frame that is in none */
  guint group_length; /* frames from one keyframe to the next */
  gboolean keyframe;
  gboolean live;
  GstEvent *announcement; /* to go out before a keyframe that was asked for, or NULL; owned */
} StillFrame;

/* The stillrepeat that is downstream of a source pad, or NULL. Returns a reference. */
GstStillRepeat *still_repeat_find(GstPad *pad);

/* Hands over the next frame. If stillrepeat can write it, it does so now and sets `written`.
 * Otherwise the caller must send the frame to the encoder. */
GstFlowReturn still_repeat_submit(GstStillRepeat *self, const StillFrame *frame, gboolean *written);

/* An upstream force-key-unit event crosses the encoder under this name, since its time means
 * nothing there, and the keyframe may not be the encoder's to make. */
#define STILL_KEYFRAME_REQUEST "GstStillKeyframeRequest"
