#pragma once

#include <gst/gst.h>

/* Has a tsdemux time each packet by its own stamp. Call it before the demuxer has a pad. */
void ts_mend(GstElement *demuxer);
