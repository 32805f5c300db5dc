/* An RTSP server for one feed, on a thread of its own. */
#pragma once

#include "feed.h"

typedef struct {
  gchar *host, *path, *user, *password;
  gint port;
  gint64 first_timestamp;
} ServeRtspOptions;

typedef struct ServeRtspServer ServeRtspServer;

/* Errors are in GStreamer's domains, worded for the user. */
ServeRtspServer *serve_rtsp_server_start(const ServeRtspOptions *options, ServeFeed *feed,
                                         GError **error);
gint serve_rtsp_server_port(const ServeRtspServer *self);

/* Frees the port, closes the feed, disconnects everyone and frees the server. */
void serve_rtsp_server_stop(ServeRtspServer *self);
