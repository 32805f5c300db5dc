#pragma once

#include <gst/gst.h>

GType media_uri_src_get_type(void);
