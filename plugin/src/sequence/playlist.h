/* The thread that opens each part while the one before it plays, and closes it at its end. */
#pragma once

#include "sequence.h"

/* Runs until the last part has ended or the sequence is closing. It leaves no pipeline open. */
gpointer playlist_run(gpointer sequence);
