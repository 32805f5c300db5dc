/* Makes the output's buffers from the reels of the parts. */
#pragma once

#include "sequence.h"

/* Waits for the next frames or samples, and gives them with their times. GST_FLOW_EOS at the end,
 * and GST_FLOW_FLUSHING once the sequence is closing. */
GstFlowReturn reading_next(Sequence *self, MediaKind kind, GstBuffer **buffer);
