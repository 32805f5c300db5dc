/* The end of a lane: an element that gives only the part, on one segment that starts at zero. It
 * turns seeks, positions and lengths between the part's times and the media's. */
#pragma once

#include "lane.h"

typedef struct Cutter Cutter;

/* How one kind of data is cut. Its state starts as zeros. All run on the streaming thread. */
typedef struct {
  gsize state_size;
  /* Takes a buffer. */
  GstFlowReturn (*take)(Cutter *cutter, GstBuffer *buffer);
  /* The media has ended. */
  void (*drain)(Cutter *cutter);
  /* Lets go of all buffers, since what comes next is from elsewhere in the media. */
  void (*flush)(Cutter *cutter);
  /* The timestamp that stands for zero, which leaves room for earlier decoding times. */
  GstClockTime zero;
  const gchar *caps;
} Blade;

extern const Blade FRAME_BLADE, SAMPLE_BLADE, VIDEO_PACKET_BLADE, SOUND_PACKET_BLADE;

struct Cutter {
  GstElement parent;
  GstPad *sink, *src;
  Lane *lane;
  const Blade *blade;
  /* Streaming thread. */
  gpointer state;
  Ruler ruler;
  gint64 sought; /* where a seek from downstream has led, or NO_TIME */
  gboolean has_given, has_ended, needs_segment;
};

GstElement *cutter_new(Lane *lane);

gint64 cutter_time(const Cutter *self, GstClockTime stamp);

/* The time that becomes zero, and the first that is wanted. NO_TIME until that is known. */
gint64 cutter_zero(Cutter *self);
gint64 cutter_from(Cutter *self);

/* Says that the media lasts until `time` at least. */
void cutter_reach(Cutter *self, gint64 time);

/* Sends a buffer on, with these times from zero. `decoded` and `length` may be NO_TIME. */
GstFlowReturn cutter_give(Cutter *self, GstBuffer *buffer, gint64 shown, gint64 decoded,
                          gint64 length);

/* Ends the stream. */
void cutter_end(Cutter *self);
