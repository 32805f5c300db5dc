#pragma once

#include <gst/gst.h>

G_DECLARE_FINAL_TYPE(GstSequenceSrc, sequence_src, GST, SEQUENCE_SRC, GstElement)
