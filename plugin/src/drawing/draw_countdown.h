#pragma once

#include "lettering.h"

G_DECLARE_FINAL_TYPE(GstDrawCountdown, draw_countdown, GST, DRAW_COUNTDOWN, GstpipeLettering)
