/* The few slides that are in memory. Each is loaded on a thread of its own. */
#pragma once

#include "picture/picture.h"

/* Two slides in a fade, and the one after. */
#define DECK_SIZE 3

/* Only deck_interrupt() may be called while another thread is using the deck. */
typedef struct Deck Deck;

/* `owner` is the element to log as. It must outlive the deck. */
Deck *deck_new(GstElement *owner);
void deck_free(Deck *deck);

/* Drops every slide but these, and starts loading those that are not there yet. A path may be NULL
 * or repeated. */
void deck_keep(Deck *deck, const gchar *const paths[DECK_SIZE], const PictureLayout *layout,
               guint64 max_pixels);
void deck_clear(Deck *deck);

/* Waits for a kept slide. NULL with an error, or without one once `*interrupted` is set. */
GstMemory *deck_get(Deck *deck, const gchar *path, const gint *interrupted, GError **error);
void deck_interrupt(Deck *deck);
