/* Paints text that has been given its place. */
#pragma once

#include "stamp.h"
#include "text_fit.h"

/* Gives NULL, with no error, if none of it is in the frame. */
Stamp *text_paint(PangoLayout *layout, const Fit *fit, const TextStyle *style,
                  const GstVideoInfo *video, GError **error);
