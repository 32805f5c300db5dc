#pragma once

#include <string.h>

typedef enum { MEDIA_VIDEO, MEDIA_AUDIO, MEDIA_KINDS } MediaKind;

/* "video" or "audio", as pads and inner elements are named. */
static inline const char *media_kind_name(MediaKind kind) {
  return kind == MEDIA_VIDEO ? "video" : "audio";
}

static inline MediaKind media_kind_named(const char *name) {
  return strcmp(name, media_kind_name(MEDIA_VIDEO)) == 0 ? MEDIA_VIDEO : MEDIA_AUDIO;
}
