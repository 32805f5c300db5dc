/* The formats in which a sequence takes its parts, and gives them on. */
#pragma once

#include "sequence.h"

#define SEQUENCE_VIDEO_CAPS "video/x-raw, format=I420, colorimetry=bt709"
#define SEQUENCE_AUDIO_CAPS "audio/x-raw, layout=interleaved, format=" G_STRINGIFY(SEQUENCE_SAMPLES)
#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define SEQUENCE_SAMPLES F32LE
#else
#define SEQUENCE_SAMPLES F32BE
#endif

/* Fixes the output's size and rate, unless they are fixed. What the settings leave open is taken
 * from `first`, which is NULL for a part with no picture. Needs the lock. */
void format_settle(Sequence *self, const GstVideoInfo *first);

/* The caps of an output, as far as the settings say. */
GstCaps *format_caps(const SequenceSettings *settings, MediaKind kind);
