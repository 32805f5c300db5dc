/* Serves one broadcast at one path. The servers of a process that name one port share it. */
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

/* Closes the broadcast, disconnects its viewers and frees the server. The last frees the port. */
void rtsp_server_stop(RtspServer *self);
