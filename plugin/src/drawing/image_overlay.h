#pragma once

#include "drawing.h"

G_DECLARE_FINAL_TYPE(GstImageOverlay, image_overlay, GST, IMAGE_OVERLAY, GstpipeDrawing)
