#pragma once

#include <gst/gst.h>

GType media_decode_bin_get_type(void);
GType media_uri_src_get_type(void);
