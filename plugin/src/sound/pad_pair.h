/* The two pads by which one of several streams passes through an element. */
#pragma once

#include <gst/gst.h>

typedef struct {
  GstPad *sink, *src;
} PadPair;

/* Makes the pads from a sink template and the source template after it. Queries and events pass
 * from each to the other alone, and the private data of both is `pair`. */
void pad_pair_add(PadPair *pair, gpointer element, GstStaticPadTemplate templates[2]);
