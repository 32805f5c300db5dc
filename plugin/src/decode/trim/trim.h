/* Cuts a part out of the media that a decodebin reads, and takes packets out of it for copying.
 *
 * Each track has a lane. Its gate stands before the decoder, and passes over the packets that the
 * part does not need. Its cutter stands behind, cuts to the frame or the sample, and counts time
 * from zero. Where the demuxer has an index, a seek spares the reading too. Nothing downstream
 * hears of that seek. */
#pragma once

#include "common/media_kind.h"

#include <gst/gst.h>

typedef struct Trim Trim;

/* `bin` holds the decodebin. It gets the lanes' elements, and posts their messages. */
Trim *trim_new(GstBin *bin);
void trim_free(Trim *self);

/* Call it before the media is opened. `end` may be none. With `copies_video`, the part starts at
 * the keyframe before `start`. */
void trim_start(Trim *self, GstClockTime start, GstClockTime end, gboolean copies_video);

/* Call the first before the bin's elements stop, and the second after. */
void trim_interrupt(Trim *self);
void trim_stop(Trim *self);

/* Call it for each element that the decodebin plugs in. */
void trim_notice(Trim *self, GstElement *element);

/* Leads one of the decodebin's pads into a lane, and gives the lane's output. */
GstPad *trim_attach(Trim *self, MediaKind kind, GstPad *pad, gboolean is_copied);

/* Whether a lane has been made, and has lost the stream that was behind it. */
gboolean trim_is_vacant(Trim *self, MediaKind kind);

/* Says that the decodebin has no more pads. A vacant lane is ended. */
void trim_open(Trim *self);

/* Spares the decoding of a stream that nothing takes. */
void trim_ignore(GstPad *pad);
