#pragma once

#include "decoder.h"
#include "picture.h"

struct Picture {
  gint references;
  gchar *name;
  GBytes *bytes;
  const Decoder *decoder;
  ImageHeader header;
  GBytes *profile; /* NULL unless it differs from sRGB */
  gboolean is_hdr;
  gdouble scale; /* 0, unless it is a drawing that was measured for a frame */
};

/* EXIF orientations 5 to 8 store the upright picture's columns as rows. */
static inline gboolean picture_is_transposed(const Picture *picture) {
  return picture->header.orientation >= 5;
}
