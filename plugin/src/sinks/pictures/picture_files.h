/* The files of a name in which {n} stands for a number. All else in the name is plain text. */
#pragma once

#include <gst/gst.h>

gchar *picture_files_name(const gchar *pattern, guint digits, guint64 number);

/* The highest number among the files that are there, or 0. */
guint64 picture_files_highest(const gchar *pattern, guint digits);

/* Makes the folder if it is missing. */
gboolean picture_files_prepare(const gchar *pattern, GError **error);

/* Writes under a hidden name, then renames. An earlier file's mode is kept, and so is a link. */
gboolean picture_files_write(const gchar *path, GstBuffer *bytes, GError **error);
