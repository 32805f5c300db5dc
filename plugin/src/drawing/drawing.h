/* The base of the elements that draw on video. It keeps their time, shows them from `start` to
 * `end`, fades them, and splits a held buffer wherever what is drawn changes. */
#pragma once

#include "stamp.h"

#include <gst/video/gstvideofilter.h>

G_DECLARE_DERIVABLE_TYPE(GstpipeDrawing, drawing, GSTPIPE, DRAWING, GstVideoFilter)

/* A frame that is about to be drawn on. Times count from the start of the video. */
typedef struct {
  const GstVideoInfo *video;
  GstClockTime time;  /* Its middle, so that a change lands on the nearest frame. */
  GstClockTime start; /* The drawing's. */
  GstClockTime now;   /* The time that the pipeline's clock has reached, if that is known. */
  gboolean is_live;
} Moment;

/* What is drawn at a moment. */
typedef struct {
  const Stamp *stamp;       /* The element's own, or NULL for nothing. */
  GstClockTime from, until; /* It fades in and out at these. By default, start and end. */
  GstClockTime next;        /* When it changes by itself. By default, never. */
} Sight;

struct _GstpipeDrawingClass {
  GstVideoFilterClass parent_class;
  /* On the streaming thread. Returns FALSE once it has posted an error. */
  gboolean (*look)(GstpipeDrawing *self, const Moment *moment, Sight *sight);
};

void drawing_class_add_pads(GstpipeDrawingClass *class, const gchar *caps);
