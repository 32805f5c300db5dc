/* The base of sinks that take H.264 and AAC on request pads "video" and "audio", pace them by the
 * clock, and write them to a feed. */
#pragma once

#include "feed.h"

G_DECLARE_DERIVABLE_TYPE(ServeFeedSink, serve_feed_sink, SERVE, FEED_SINK, GstBin)

struct _ServeFeedSinkClass {
  GstBinClass parent_class;

  /* Opens the feed and starts to read it, or posts an error and returns FALSE. */
  gboolean (*start)(ServeFeedSink *self, ServeFeed *feed);
  /* Follows each successful start, once nothing more is written. Closes the feed. */
  void (*stop)(ServeFeedSink *self, ServeFeed *feed);
};
