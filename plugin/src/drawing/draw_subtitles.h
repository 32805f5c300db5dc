#pragma once

#include "lettering.h"

G_DECLARE_FINAL_TYPE(GstDrawSubtitles, draw_subtitles, GST, DRAW_SUBTITLES, GstpipeLettering)
