/* How an element says that its stream is lost, before it ends that stream in good order. */
#pragma once

#include <gst/gst.h>

/* Posts a warning of the domain "gstpipe-lost". An error would have files left unfinished. */
void loss_post(gpointer element, const gchar *uri, const gchar *cause);

/* The same for a camera of this machine. */
void loss_post_local(gpointer element, const gchar *cause);
