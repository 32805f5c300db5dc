#pragma once

#include <gst/gst.h>

/* Makes a qtdemux that has not started give all that its file holds, as the index describes it. */
void mp4_mend(GstElement *demuxer);
