#pragma once

#include "lettering.h"

G_DECLARE_FINAL_TYPE(GstDrawText, draw_text, GST, DRAW_TEXT, GstpipeLettering)
