#pragma once

#include "decoder.h"

/* Picks the decoder from a file's first bytes, or says in `error` what the file is instead. */
const Decoder *sniff_decoder(const guint8 *data, gsize size, GError **error);

/* Whether it is sound or video, in a format that may hold a cover. */
gboolean sniff_is_media(const guint8 *data, gsize size);

/* A format that libvips reads. */
typedef struct {
  const gchar *name, *kind; /* such as "AVIF" and "an AVIF image" */
  const gchar *extensions;  /* each between spaces */
  const gchar *loader;
  gboolean turns_itself; /* its pixels come upright, whatever its EXIF says */
} VipsFormat;

/* All of them, and then one with no name. */
extern const VipsFormat VIPS_FORMATS[];

/* NULL for any other file. */
const VipsFormat *sniff_vips_format(const guint8 *data, gsize size);
