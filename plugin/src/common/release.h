/* The release of GStreamer that is running, which may not be that of the headers. */
#pragma once

#include <gst/gst.h>

/* Whether it is older than 1.`minor`. */
static inline gboolean release_is_before(guint minor) {
  guint major, running, micro, nano;
  gst_version(&major, &running, &micro, &nano);
  return major == 1 && running < minor;
}
