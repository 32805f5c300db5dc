/* Reads SRT and WebVTT files. */
#pragma once

#include <gst/gst.h>

typedef struct {
  GstClockTime start, end;
  gchar *markup;
  guint line;
} Cue;

/* The cues of a file in order of their start, or an error if it has none. What cannot be read is
 * left out, and adds a sentence with its line to `warnings`. */
GArray *cues_load(const gchar *path, GPtrArray *warnings, GError **error);

/* The same, of the bytes of a file that is called `name`. */
GArray *cues_parse(const gchar *name, const guint8 *bytes, gsize size, GPtrArray *warnings,
                   GError **error);
