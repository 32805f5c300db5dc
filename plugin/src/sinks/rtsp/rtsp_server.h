/* An RTSP server for one broadcast, on a thread of its own. */
#pragma once

#include "sinks/broadcast.h"

typedef struct {
  gchar *host, *path, *user, *password;
  gint port;
  gint64 first_timestamp;
} RtspOptions;

typedef struct RtspServer RtspServer;

/* `owner` is the element to log as. Errors are in GStreamer's domains, worded for the user. */
RtspServer *rtsp_server_start(GstElement *owner, const RtspOptions *options,
                              GstpipeBroadcast *broadcast, GError **error);
gint rtsp_server_port(const RtspServer *self);

/* Frees the port, closes the broadcast, disconnects everyone and frees the server. */
void rtsp_server_stop(RtspServer *self);
