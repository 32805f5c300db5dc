/* The base of staticimagesrc, slideshowsrc and colorsrc: caps, timestamps, seeking, queries and
 * live pacing. A subclass only says which pixels each frame has. */
#pragma once

#include "playhead.h"
#include "still_settings.h"

#include <gst/base/gstpushsrc.h>

#define GSTPIPE_TYPE_STILL_SRC (gstpipe_still_src_get_type())
G_DECLARE_DERIVABLE_TYPE(GstpipeStillSrc, gstpipe_still_src, GSTPIPE, STILL_SRC, GstPushSrc)

/* What a source has to show. It holds until the next start. */
typedef struct {
  PictureShape shape; /* what the caps default to */
  guint64 frames;     /* or ENDLESS */
} StillContent;

typedef struct {
  const PictureLayout *layout;
  gboolean is_live, reversed;
  guint64 length; /* of the whole stream, in frames, or ENDLESS */
  /* The frames that the buffer is to stand for. Where the picture changes among them, the subclass
   * cuts the span short: its end going forward, its beginning in reverse. */
  FrameSpan span;
  /* Becomes true when the source flushes or stops. Slow work gives up then. */
  const gint *interrupted;
  /* The subclass may set this to flags for the buffer: see common/held_frames.h. */
  GstBufferFlags flags;
} FrameRequest;

struct _GstpipeStillSrcClass {
  GstPushSrcClass parent_class;

  /* From READY to PAUSED. */
  gboolean (*open)(GstpipeStillSrc *self, StillContent *content, GError **error);
  /* After streaming has stopped, if open() succeeded. */
  void (*close)(GstpipeStillSrc *self);
  /* The pixels, or NULL with an error or when interrupted. Streaming thread. */
  GstMemory *(*frame)(GstpipeStillSrc *self, FrameRequest *request, GError **error);
  /* Optional, and never waits: the pixels now, if they can have changed since frame() gave them to
   * a live source that has since waited for the clock. NULL keeps those. */
  GstMemory *(*refresh)(GstpipeStillSrc *self);
  /* Wakes frame() if it is waiting, once `interrupted` is set. */
  void (*interrupt)(GstpipeStillSrc *self);
};

/* `fit` belongs to each subclass, because their defaults differ: see still_settings_fit_spec(). */
void gstpipe_still_src_set_fit(GstpipeStillSrc *self, PictureFit fit);
PictureFit gstpipe_still_src_get_fit(GstpipeStillSrc *self);

guint64 gstpipe_still_src_max_pixels(GstpipeStillSrc *self);
