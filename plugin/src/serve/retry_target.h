/* Where retrysink sends: what a URI means, and which parts of it are secret. */
#pragma once

#include <gst/gst.h>

typedef struct {
  gchar *uri;
  gchar *label;                /* scheme://host:port, safe to show */
  gchar *application, *stream; /* of RTMP, exactly as written */
  gboolean rtmp;               /* otherwise SRT */
  gboolean serves;             /* an SRT listener, which sends whether or not anyone has called */
  GRegex *secrets;
} ServeTarget;

/* Errors never quote the URI. */
ServeTarget *serve_target_new(const char *uri, GError **error);
void serve_target_free(ServeTarget *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ServeTarget, serve_target_free)

/* `text` with passwords, stream keys and the like replaced by asterisks. */
gchar *serve_target_redact(const ServeTarget *self, const char *text);

/* A pipeline from appsrcs named after tracks, through the muxer "mux", to the sink "sink". */
GstElement *serve_target_build(const ServeTarget *self, gboolean video, gboolean audio,
                               GError **error);
