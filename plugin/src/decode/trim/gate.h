#pragma once

#include "lane.h"

/* Holds back the packets behind a decodebin's `pad` until the start is near, and then gives their
 * decoder only those that it needs: from the last keyframe, or a run-up of sound. It gets none once
 * the lane is done. */
void gate_add(Lane *lane, GstPad *pad);
