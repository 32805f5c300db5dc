#pragma once

#include <gst/gst.h>

#define FEED_TYPE_SWITCH (feed_switch_get_type())
G_DECLARE_FINAL_TYPE(FeedSwitch, feed_switch, FEED, SWITCH, GstBin)
