#pragma once

#include "decoder.h"

/* Picks the decoder from a file's first bytes, or says in `error` what the file is instead. */
const Decoder *sniff_decoder(const guint8 *data, gsize size, GError **error);
