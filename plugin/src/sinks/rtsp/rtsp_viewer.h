/* Each viewer gets a small pipeline of its own that packs the broadcast into RTP. The library's
 * shared media would save those threads, but could neither start a viewer on a kept keyframe nor,
 * in older releases, keep a stalled TCP viewer from blocking the rest. */
#pragma once

#include "rtsp_library.h"
#include "sinks/broadcast.h"

/* A GstRTSPMediaFactory of such pipelines. `first_timestamp` is the RTP timestamp at which they
 * start, or -1 for a random one. */
GObject *rtsp_viewer_factory_new(const RtspLibrary *rtsp, GstpipeBroadcast *broadcast,
                                 gint64 first_timestamp);

/* The name of an element that viewers need and this system lacks, or NULL. */
const char *rtsp_viewer_missing_element(void);
