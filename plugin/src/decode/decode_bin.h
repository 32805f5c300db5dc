#pragma once

#include <gst/gst.h>

GType media_decode_bin_get_type(void);
