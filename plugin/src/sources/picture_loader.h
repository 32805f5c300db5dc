/* The picture that staticimagesrc shows now. A thread of its own loads the next one, when the
 * location is set or the watched file changes, so the streaming thread never has to wait. */
#pragma once

#include "still_src.h"

typedef struct PictureLoader PictureLoader;

/* `owner` gives the pixel limit and posts the warnings. It must outlive the loader. */
PictureLoader *picture_loader_new(GstpipeStillSrc *owner);
void picture_loader_free(PictureLoader *loader);

void picture_loader_set_location(PictureLoader *loader, const gchar *location);
gchar *picture_loader_dup_location(PictureLoader *loader);
void picture_loader_set_watch(PictureLoader *loader, gboolean watch);
gboolean picture_loader_get_watch(PictureLoader *loader);

/* These do the work of GstpipeStillSrcClass's open, close, frame, refresh and interrupt. */
gboolean picture_loader_open(PictureLoader *loader, PictureShape *shape, GError **error);
void picture_loader_close(PictureLoader *loader);
GstMemory *picture_loader_frame(PictureLoader *loader, const FrameRequest *request, GError **error);
GstMemory *picture_loader_refresh(PictureLoader *loader);
void picture_loader_interrupt(PictureLoader *loader);
