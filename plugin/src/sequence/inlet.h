/* The pads that take a part's picture and sound, and put them on its reels in the output's size
 * and at its rate. */
#pragma once

#include "sequence.h"

/* Links an inlet to an output of the part's pipeline. FALSE if it does not give raw data of that
 * kind in a format that the inlet takes. */
gboolean inlet_attach(Part *part, MediaKind kind, GstPad *output);

/* Call it once the part's pipeline has stopped. */
void inlet_detach(Inlet *inlet);
