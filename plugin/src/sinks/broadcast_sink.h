/* The base of sinks that take H.264 and AAC on request pads "video" and "audio", pace them by the
 * clock, and write them to a broadcast. */
#pragma once

#include "broadcast.h"

G_DECLARE_DERIVABLE_TYPE(GstpipeBroadcastSink, broadcast_sink, GSTPIPE, BROADCAST_SINK, GstBin)

struct _GstpipeBroadcastSinkClass {
  GstBinClass parent_class;

  /* What comes while it has no reader counts as dropped. */
  gboolean needs_reader;

  /* Opens the broadcast and starts to read it, or posts an error and returns FALSE. */
  gboolean (*start)(GstpipeBroadcastSink *self, GstpipeBroadcast *broadcast);
  /* Follows each successful start, once nothing more is written. Closes the broadcast. */
  void (*stop)(GstpipeBroadcastSink *self, GstpipeBroadcast *broadcast);
};
