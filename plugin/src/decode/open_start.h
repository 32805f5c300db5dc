/* Mends libav's decoders for video that starts at a keyframe that is no IDR, as a recorded
 * broadcast does. libav invents the pictures that came before it, and when it lets one of those go,
 * the element forgets the real one. It may then lose that picture, or one that a thread has yet to
 * take up, and with it the rest of the group. */
#pragma once

#include <gst/gst.h>

/* An open entry is a keyframe of H.264 that is no IDR. */
typedef enum { ENTRY_NONE, ENTRY_OPEN, ENTRY_CLEAN } Entry;

/* Whether all the frames that are shown from a packet on can be decoded from there. A parser takes
 * any I picture of H.264 for a keyframe, although later ones may refer to earlier ones. */
Entry open_start_entry(GstPad *pad, GstBuffer *packet);

/* Sends copies of the picture ahead, to take the loss. They are not shown, nor are the pictures
 * that are due before it, which refer to invented ones. */
void open_start_mend_h264(GstElement *decoder);

/* H.265 allows no copies, so such video is decoded a frame at a time, with threads for its rows. */
void open_start_mend_h265(GstElement *decoder);
