#pragma once

#include "sinks/broadcast_sink.h"

G_DECLARE_FINAL_TYPE(GstRtspServerSink, rtsp_sink, GST, RTSP_SINK, GstpipeBroadcastSink)
