/* The receiving end of the `fallback` pad. It paces that chain by the output's progress, and keeps
 * the picture that is due, also after the chain has ended. */
#pragma once

#include "scaler.h"

typedef struct FeedSlate FeedSlate;

/* Takes over the pad's buffers and events. */
FeedSlate *feed_slate_new(GstPad *pad);
void feed_slate_free(FeedSlate *slate);

/* With GST_FLOW_OK, forgets any picture and takes buffers. With anything else, makes that the
 * answer to every buffer, including one that is waiting. */
void feed_slate_set_flow(FeedSlate *slate, GstFlowReturn flow);

gboolean feed_slate_has_picture(FeedSlate *slate);

/* Moves on to the running time of the next output frame. */
void feed_slate_advance(FeedSlate *slate, GstClockTime time);

/* Returns the picture as an output frame, or NULL if there is none that can be read. It is scaled
 * once, however often it is asked for or sent. For one thread only. */
GstBuffer *feed_slate_get_frame(FeedSlate *slate, FeedScaler *scaler);
