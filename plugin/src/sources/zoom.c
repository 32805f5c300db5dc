#include "zoom.h"

#include <math.h>

#define STRONGEST 4.0

GParamSpec *zoom_spec(void) {
  return g_param_spec_double("zoom", "Zoom",
                             "How much nearer a picture ends than it began. Below 1 it moves out",
                             1 / STRONGEST, STRONGEST, NO_ZOOM, PROPERTY_WHILE_STOPPED);
}

static PictureLayout plate_layout(gdouble zoom, const FrameRequest *request) {
  return picture_plate_layout(request->layout, MAX(zoom, 1 / zoom));
}

PictureLayout zoom_prepare(gdouble zoom, FrameRequest *request) {
  if (zoom == NO_ZOOM)
    return *request->layout;
  guint64 frame = request->reversed ? request->span.end - 1 : request->span.first;
  request->span = (FrameSpan){frame, frame + 1};
  return plate_layout(zoom, request);
}

/* The scale grows by the same ratio in each frame, which is seen as an even speed. */
GstMemory *zoom_frame(gdouble zoom, gdouble progress, GstMemory *pixels,
                      const FrameRequest *request, GError **error) {
  if (zoom == NO_ZOOM)
    return gst_memory_ref(pixels);
  PictureLayout plate = plate_layout(zoom, request);
  gdouble scale = pow(zoom, zoom > 1 ? progress : progress - 1);
  return picture_zoom(pixels, &plate, scale, request->layout, error);
}
