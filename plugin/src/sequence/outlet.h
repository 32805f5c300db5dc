/* The two outputs of sequencesrc, each with a thread of its own. */
#pragma once

#include "sequence.h"

void outlet_start(Sequence *self, GstPad *pad);

/* The kind that the pad gives. */
MediaKind outlet_kind(GstPad *pad);
