#pragma once

#include <gst/gst.h>

/* Starts GLib's test framework and GStreamer, and registers the plugin that is linked in. */
void test_init(int *argc, char ***argv);
