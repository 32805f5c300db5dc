#pragma once

#include <gst/base/gstbasesink.h>

G_DECLARE_FINAL_TYPE(GstPictureFileSink, picture_sink, GST, PICTURE_SINK, GstBaseSink)

/* The name of a custom query that has the sink write its last picture once more. */
#define PICTURE_SINK_AGAIN "gstpipe-picture-again"
