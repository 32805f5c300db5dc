#pragma once

#include "lettering.h"

G_DECLARE_FINAL_TYPE(GstDrawClock, draw_clock, GST, DRAW_CLOCK, GstpipeLettering)
