/* One file of a split recording, written by a pipeline of its own, so that its errors stay out of
 * the main one. Not thread-safe. */
#pragma once

#include "sinks/packet.h"

typedef struct {
  gchar *path;
  GstClockTimeDiff start, end; /* running times of the leading track */
  GError *error;               /* the first */
  gboolean has_ended;          /* by its end or by an error */

  /* Private. */
  int fd;
  MediaKind lead;
  GstElement *pipeline, *sources[MEDIA_KINDS];
  GstCaps *caps[MEDIA_KINDS];
} Piece;

/* What the muxer of a description such as "matroskamux ! filesink" takes of each track. With
 * NULL for `taken`, it only checks the description. */
gboolean piece_read_writer(const gchar *writer, GstCaps *taken[MEDIA_KINDS], GError **error);

/* Takes `path` and `fd`. `first` is the packet that will be at time zero, and `sound` the caps of
 * the sound beside it, or NULL. A failure is in the piece's `error`. */
Piece *piece_new(const gchar *writer, gchar *path, int fd, const Packet *first, GstCaps *sound);

/* Stops the writing. Removes the file if nothing was written, and then returns FALSE. */
gboolean piece_close(Piece *self);
void piece_free(Piece *self);

/* Whether it has such a track, in that format. */
gboolean piece_takes(const Piece *self, const Packet *packet);

/* Waits while too much is on its way to the disk. */
void piece_write(Piece *self, const Packet *packet);
void piece_end_track(Piece *self, MediaKind track);

/* Brings `error` and `has_ended` up to date, waiting up to `patience` for the end. */
void piece_poll(Piece *self, GstClockTime patience);

/* Whether something has reached the file. Fails the piece if the file has been removed. */
gboolean piece_is_on_disk(Piece *self);
