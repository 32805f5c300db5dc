/* The base of the elements that draw text. It has their style, and draws anew when that, the words
 * or the video's format change. */
#pragma once

#include "drawing.h"
#include "typesetter.h"

G_DECLARE_DERIVABLE_TYPE(GstpipeLettering, lettering, GSTPIPE, LETTERING, GstpipeDrawing)

struct _GstpipeLetteringClass {
  GstpipeDrawingClass parent_class;
  /* Writes the moment's words as Pango markup, and sets the sight's times. On the streaming thread.
   * Returns FALSE once it has posted an error. */
  gboolean (*write)(GstpipeLettering *self, const Moment *moment, GString *markup, Sight *sight);
};
