#pragma once

#include <gst/gst.h>

/* Motion JPEG over HTTP has no times. Has a multipartdemux time each picture by its arrival. */
void arrival_times_attach(GstElement *demuxer);
