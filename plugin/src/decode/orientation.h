/* Gives video the orientation tag that GStreamer's own elements leave out. */
#pragma once

#include <gst/gst.h>

/* The tag for a matrix that takes (x, y) to (ax + cy, bx + dy), to the nearest quarter turn. */
const gchar *orientation_of_matrix(gdouble a, gdouble b, gdouble c, gdouble d);

/* Puts `orientation`, a static string, in the tags that leave by a demuxer's pad. */
void orientation_set(GstPad *pad, const gchar *orientation);

/* Has a picture decoder follow the EXIF block of a JPEG, PNG or WebP. */
void orientation_from_exif(GstElement *decoder);

/* Has matroskademux follow the pose of a video track's projection. */
void orientation_from_matroska(GstElement *demuxer);
