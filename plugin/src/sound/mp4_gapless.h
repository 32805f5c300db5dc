/* Where the true sound of an MP4's track starts and ends, to the sample. An edit list gives its end
 * only in the movie's time scale, and iTunes writes a tag instead, which GStreamer reads from 1.24.
 */
#pragma once

#include "sinks/mp4/mp4_box.h"

typedef struct {
  GstClockTime skip; /* what the demuxer's segments should start later by */
  GstClockTime stop; /* where they should end, in the samples' time; 0 if they are right */
} Mp4Gapless;

/* Reads that of a track, and hides the tag from the demuxer. */
Mp4Gapless mp4_gapless_read(const Mp4Box *moov, const Mp4Box *trak);

/* Corrects the segments of the track's pad. */
void mp4_gapless_mend(GstPad *pad, Mp4Gapless gapless);
