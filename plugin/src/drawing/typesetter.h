/* Turns text into stamps for an element, and posts its warnings. For one thread at a time. */
#pragma once

#include "stamp.h"
#include "text_fit.h"

typedef struct Typesetter Typesetter;

/* `owner` must outlive it. */
Typesetter *typesetter_new(GstElement *owner);
void typesetter_free(Typesetter *self);

/* Gives NULL, with no error, if there is nothing to see. `ink` gets the place of the letters. */
Stamp *typesetter_set(Typesetter *self, const gchar *markup, const TextStyle *style,
                      const GstVideoInfo *video, Area *ink, GError **error);

/* Adds text to Pango markup, to be drawn as it is. */
void markup_append_text(GString *markup, const gchar *text, gssize length);
