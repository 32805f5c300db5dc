#pragma once

#include <gst/gst.h>

GType snapshot_src_get_type(void);
