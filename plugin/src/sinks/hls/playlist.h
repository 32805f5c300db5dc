/* A live HLS playlist as data, and as text. */
#pragma once

#include <glib.h>

typedef struct {
  gchar *name;
  gdouble seconds;
  gboolean follows_break;
} Segment;

typedef struct {
  guint64 sequence; /* the number of the first segment */
  guint64 breaks;   /* the discontinuities that have left the list */
  guint target;     /* seconds; no segment is longer */
  gboolean ended;
  GQueue segments;
} Playlist;

/* Reads the text of playlist_text(). Of any other, it takes what it understands. */
void playlist_read(Playlist *playlist, const char *text);
gchar *playlist_text(const Playlist *playlist);

void playlist_add(Playlist *playlist, const char *name, gdouble seconds, gboolean follows_break);

/* Takes the first segment off the list, and gives its name. */
gchar *playlist_shift(Playlist *playlist);

void playlist_clear(Playlist *playlist);
