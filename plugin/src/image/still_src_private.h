/* Shared by the files that make up GstpipeStillSrc. */
#pragma once

#include "pacer.h"
#include "still_src.h"

typedef struct {
  /* Under the object lock. */
  StillSettings settings;
  Timeline timeline; /* a copy of the playhead's, for other threads */
  Pacer pacer;

  gint interrupted; /* atomic */

  /* The streaming thread's. Starting, stopping and seeking touch them while it stands still. */
  gboolean is_open;
  PictureShape shape;
  PictureLayout layout;
  Playhead playhead;
} GstpipeStillSrcPrivate;

GstpipeStillSrcPrivate *still_private(gpointer self);

static inline GstpipeStillSrcClass *still_class(gpointer self) {
  return (GstpipeStillSrcClass *)G_OBJECT_GET_CLASS(self);
}

/* Installs the handling of seeks and queries. */
void still_seeking_class_init(GstBaseSrcClass *class);

/* Shows other threads the playhead's rate, and the duration that follows from it. */
void still_publish_timeline(GstBaseSrc *src);
