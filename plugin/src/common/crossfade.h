/* The frames of a fade from one raw picture to another.
 *
 * They are ordinary frames, so any element may follow. Those of a fade between two stills are mixed
 * only if something looks at their pixels. They also carry FRAME_FLAG_FADING, at which stillgate
 * looks whether they still lie evenly between their neighbours after all that was done to them.
 * Where they do, they are written and not encoded. For that, push them as single frames, with no
 * gap, between the last frame of the one picture and the first of the other. The compiler must know
 * too: set `fades` on the track. */
#pragma once

#include "held_frames.h"

/* Frame `index`, from 0, of the `count` that lie between two pictures. Neither picture is among
 * them: `to` has a share of (index + 1) / (count + 1). `still` says that both stand still.
 *
 * Both have the format of `info`, with any strides: I420, NV12, or RGBA in any order. The result is
 * writable, and has no times. It is NULL if memory runs out or a picture cannot be mapped. */
GstBuffer *crossfade_frame(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to, guint64 index,
                           guint64 count, gboolean still);

/* The same by the share of `to`, from 0 to 1. */
GstBuffer *crossfade_mix(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to, gdouble share,
                         gboolean still);

/* Where `frame` lies in the fade between stills that `mixed` is a frame of, without looking at any
 * pixel. FALSE if it is neither one of its frames nor one of its ends, or if either was drawn on.
 */
gboolean crossfade_place(GstBuffer *mixed, GstBuffer *frame, gdouble *share);
