/* Where retrysink sends: what a URI means. */
#pragma once

#include <gst/gst.h>

typedef struct {
  gchar *uri;
  gchar *label;                /* scheme://host:port, safe to show */
  gchar *application, *stream; /* of RTMP, exactly as written */
  gboolean rtmp;               /* otherwise SRT */
  gboolean serves;             /* an SRT listener, which sends whether or not anyone has called */
} PushTarget;

/* Errors never quote the URI. */
PushTarget *push_target_new(const char *uri, GError **error);
void push_target_free(PushTarget *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PushTarget, push_target_free)

/* A pipeline from appsrcs named after tracks, through the muxer "mux", to the sink "sink". */
GstElement *push_target_build(const PushTarget *self, gboolean video, gboolean audio,
                              GError **error);
