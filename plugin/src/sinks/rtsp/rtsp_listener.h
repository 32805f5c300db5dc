/* A port on which RTSP is served. It accepts connections on a thread of its own. */
#pragma once

#include "rtsp_library.h"

typedef struct {
  const RtspLibrary *rtsp;
  GObject *server, *auth;
  GInetSocketAddress *address;
  /* The rest is private. */
  GstElement *owner;
  GObject *sessions;
  GSocket *socket;
  GMainContext *context;
  GThread *thread;
  gint stopping; /* atomic */
} RtspListener;

/* The address that a listener for `host` binds, as text. */
gchar *rtsp_listener_resolve(const char *host);

/* `owner` is the element to log as. Errors are worded for the user. */
RtspListener *rtsp_listener_start(const RtspLibrary *rtsp, GstElement *owner, const char *address,
                                  gint port, GError **error);

/* Frees the port. The connections that there are stay open. */
void rtsp_listener_close(RtspListener *self);

/* Ends the sessions of a listener that is closed, and frees it. */
void rtsp_listener_free(RtspListener *self);
