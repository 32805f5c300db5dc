/* Draws the texts of a slideshow on its pictures before they are mixed, so that each fades with its
 * slide. For one thread at a time. */
#pragma once

#include <gst/video/video.h>

typedef struct SlideTexts SlideTexts;

/* `owner` posts the warnings, and must outlive it. */
SlideTexts *slide_texts_new(GstElement *owner);
void slide_texts_free(SlideTexts *self);

/* The picture with `text`, which may be NULL, at its bottom. */
GstMemory *slide_texts_draw(SlideTexts *self, const gchar *text, GstMemory *picture,
                            const GstVideoInfo *video, GError **error);
