/* What slideshowsrc is to show, as its properties say. */
#pragma once

#include "schedule.h"

typedef struct {
  gchar *slides, *folder;
  gdouble slide_frames, zoom;
  guint crossfade;
  gboolean loop;
} Show;

/* Lists the slides and checks the header of each. `owner` warns of pictures that are left out. */
Schedule *show_schedule(const Show *show, GstElement *owner, guint64 max_pixels, GError **error);
