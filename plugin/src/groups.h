/* Each folder NAME beside this file that holds a register.c defines gstpipe_NAME_register(), which
 * registers that folder's elements. The Makefile lists those folders in GSTPIPE_GROUPS. */
#pragma once

#include <gst/gst.h>

#define GROUP(name) gboolean gstpipe_##name##_register(GstPlugin *plugin);
GSTPIPE_GROUPS
#undef GROUP
