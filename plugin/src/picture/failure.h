/* The causes that more than one file reports. Each sets `error` and returns FALSE. */
#pragma once

#include <gst/gst.h>

gboolean fail_truncated(GError **error, const gchar *format_name);
gboolean fail_corrupt(GError **error, const gchar *format_name, const gchar *detail);
gboolean fail_out_of_memory(GError **error);
gboolean fail_cancelled(GError **error);

/* Puts the file's name in front of the cause. */
void failure_name_file(GError **error, const gchar *path);
