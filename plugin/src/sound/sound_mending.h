/* Works round the faults of the elements that read sound in a decodebin. */
#pragma once

#include <gst/gst.h>

/* Whether a decoder is to be passed over for a sounder one that is installed. */
gboolean sound_avoids(GstElementFactory *factory);

/* Mends an element that has just been plugged in, if it needs that. */
void sound_mend(GstElement *element);

/* Gives places to the channels that leave by `pad` with none, since audioconvert cannot mix them.
 */
void sound_place_channels(GstPad *pad);
