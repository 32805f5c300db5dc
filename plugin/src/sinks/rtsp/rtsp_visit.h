/* One connection to an RTSP port, from its acceptance to its end. */
#pragma once

#include "rtsp_library.h"

/* Readies `server` to take connections from rtsp_visit_start(). */
void rtsp_visit_prepare(const RtspLibrary *rtsp, GObject *server);

/* Serves `socket` on a thread of its own, and returns once the server lists its client. */
void rtsp_visit_start(const RtspLibrary *rtsp, GObject *server, GSocket *socket);

/* Notes that the connection which this thread serves has asked for the stream of `owner`. */
void rtsp_visit_views(GstElement *owner);

/* Hangs up on the viewers of `owner`, or on everyone if it is NULL. Says whether any was found. */
gboolean rtsp_visit_hang_up(const RtspLibrary *rtsp, GObject *server, GstElement *owner);

/* How many connections the process has, on all its ports. */
guint rtsp_visit_count(void);
