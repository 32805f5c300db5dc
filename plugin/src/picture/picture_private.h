#pragma once

#include "decoder.h"
#include "picture.h"

struct Picture {
  gint references;
  gchar *name;
  GBytes *bytes;
  const Decoder *decoder;
  ImageHeader header;
};

/* EXIF orientations 5 to 8 store the upright picture's columns as rows. */
static inline gboolean picture_is_transposed(const Picture *picture) {
  return picture->header.orientation >= 5;
}
