/* tsdemux cuts each pause in a file's clock to half a second, so a stream of one frame a second
 * comes out at twice its speed. It says nothing of that, and gives no times without its clock. */
#pragma once

#include <gst/gst.h>

/* Has a tsdemux warn of the first such pause. */
void clock_gaps_watch(GstElement *demuxer);
