#pragma once

#include "sinks/broadcast_sink.h"

G_DECLARE_FINAL_TYPE(GstRetrySink, retry_sink, GST, RETRY_SINK, GstpipeBroadcastSink)
