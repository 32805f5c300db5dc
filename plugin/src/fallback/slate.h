/* The receiving end of the `fallback` pad. It paces that chain by the output's progress, and keeps
 * the picture that is due, also after the chain has ended. */
#pragma once

#include "common/frame_fitter.h"

typedef struct Slate Slate;

/* Takes over the pad's buffers and events. */
Slate *slate_new(GstPad *pad);
void slate_free(Slate *slate);

/* With GST_FLOW_OK, forgets any picture and takes buffers. With anything else, makes that the
 * answer to every buffer, including one that is waiting. */
void slate_set_flow(Slate *slate, GstFlowReturn flow);

gboolean slate_has_picture(Slate *slate);

/* Moves on to the running time of the next output frame. */
void slate_advance(Slate *slate, GstClockTime time);

/* Returns the picture as an output frame, or NULL if there is none that can be read. It is scaled
 * once, however often it is asked for or sent. For one thread only. */
GstBuffer *slate_get_frame(Slate *slate, FrameFitter *fitter);
