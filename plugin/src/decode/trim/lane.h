/* What the parts of a trim share. Times are signed, and count from the start of the whole media. */
#pragma once

#include "common/lock.h"
#include "readers.h"
#include "trim.h"

#define NO_TIME G_MININT64
#define NO_END G_MAXINT64
/* How much sound a decoder gets before the first sample that counts. */
#define RUN_UP (GST_SECOND / 2)
/* A frame that is no further than this from its time looks in sync. */
#define UNSEEN_STEP (GST_SECOND / 20)

/* Turns the timestamps at one pad into times. */
typedef struct {
  GstSegment now;
  gboolean was_sought;
} Ruler;

typedef struct {
  Trim *trim;
  MediaKind kind;
  gboolean is_copied;
  GstElement *front;  /* brings what is decoded to the form that the cutter takes */
  GstElement *cutter; /* NULL if the media has no such track */
  GstPad *input;

  /* Its streaming thread. */
  GstSegment first;      /* a decoder may not have passed it on before a seek */
  gboolean is_measuring; /* the cutter wants more of the first sound */
  gboolean has_jumped;   /* packets have been passed over since the cutter last looked */
  gboolean is_resetting; /* the gate is flushing the decoder */

  /* The trim's lock. The gate sets these, and forgets them at a seek. */
  gint64 now;       /* the decoding time of its latest packet */
  gint64 entry;     /* the time of the packet that the decoder would start at */
  gboolean is_near; /* no later packet could be a better one to start at */
  gboolean is_flushing;
  /* The cutter sets these. */
  gint64 last;    /* the end of what the media has had so far */
  gint64 lead_in; /* how far its packets are put off, for those that lead up to the sound */
  gboolean is_done;
} Lane;

struct Trim {
  GstBin *bin;
  gint64 start, end;
  gboolean copies_video;
  Lane lanes[MEDIA_KINDS];

  GMutex lock;
  GCond changed;
  GstElement *reader;
  ReaderTraits traits;
  enum { TRIM_OPENING, TRIM_SEARCHING, TRIM_SEEKING, TRIM_SETTLED } phase;
  gboolean may_seek, is_stopping;
  gint64 target; /* of the last seek, if there was one */
  gint64 lead;   /* from the first segment to the first packet, where the media starts */
  gboolean has_lead, is_lead_fixed;
  gint64 cut; /* where the part starts. If video is copied, that is unknown until it settles */
};

/* NO_TIME for no timestamp. It takes the lock. */
gint64 ruler_time(const Ruler *self, const Lane *lane, GstClockTime stamp);

/* The stream time at which the media starts. Needs the lock. */
gint64 trim_origin(const Lane *lane);

/* Seeks or settles, if what the lanes have found calls for that. Needs the lock. */
void trim_decide(Trim *self);

/* Says that a lane has given all that it will. It is an error if all end before the start. */
void trim_finish(Lane *lane);

/* A time as people write it, such as "1:05.2". */
gchar *trim_clock_time(gint64 time);
