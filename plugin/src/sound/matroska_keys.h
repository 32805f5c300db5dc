#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstMatroskaKeys, matroska_keys, GST, MATROSKA_KEYS, GstBaseTransform)
