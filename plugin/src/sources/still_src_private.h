/* Shared by the files that make up GstpipeStillSrc. */
#pragma once

#include "common/element.h"
#include "pacer.h"
#include "still_src.h"

typedef struct {
  /* Under the object lock. */
  StillSettings settings;
  Timeline timeline; /* a copy of the playhead's, for other threads */
  Pacer pacer;
  guint64 frames; /* of the content */

  /* Atomic. */
  gint interrupted;
  gint segment_sent; /* a buffer has gone through GstBaseSrc since the last seek or flush */
  gint needs_base;   /* an event has come that only GstBaseSrc's own loop serves promptly */

  /* The streaming thread's. Starting, stopping and seeking touch them while it stands still. */
  gboolean is_open;
  gint64 opened_at; /* monotonic time */
  PictureShape shape;
  PictureLayout layout;
  Playhead playhead;
} GstpipeStillSrcPrivate;

GstpipeStillSrcPrivate *still_private(gpointer self);

static inline GstpipeStillSrcClass *still_class(gpointer self) {
  return (GstpipeStillSrcClass *)G_OBJECT_GET_CLASS(self);
}

/* The number of frames to play, or ENDLESS. Needs the object lock. */
static inline guint64 still_length(const GstpipeStillSrcPrivate *priv) {
  return MIN(priv->frames, priv->settings.num_buffers ? priv->settings.num_buffers : ENDLESS);
}

/* For the streaming thread, before it posts an error. */
void still_outwait_startup(gpointer self);

/* Installs the making and pushing of buffers. */
void still_streaming_class_init(GstBaseSrcClass *class);

/* Installs the handling of seeks and queries. */
void still_seeking_class_init(GstBaseSrcClass *class);

/* Shows other threads the playhead's rate, and the duration that follows from it. */
void still_publish_timeline(GstBaseSrc *src);
