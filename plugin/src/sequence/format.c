#include "format.h"

#include "common/log.h"

#include <math.h>

void format_settle(Sequence *self, const GstVideoInfo *first) {
  if (self->has_format)
    return;
  SequenceSettings *settings = &self->settings;
  gdouble wide = first ? (gdouble)first->width * first->par_n / MAX(first->par_d, 1) : 1280;
  gdouble tall = first ? first->height : 720;
  gdouble scale = settings->width    ? settings->width / wide
                  : settings->height ? settings->height / tall
                                     : 1;
  if (!settings->width)
    settings->width = CLAMP(lround(wide * scale), 1, G_MAXINT16);
  if (!settings->height)
    settings->height = CLAMP(lround(tall * scale), 1, G_MAXINT16);
  if (!settings->fps_n) {
    gboolean has_rate = first && first->fps_n > 0;
    settings->fps_n = has_rate ? first->fps_n : 25;
    settings->fps_d = has_rate ? first->fps_d : 1;
  }
  g_autoptr(GstCaps) caps = format_caps(settings, MEDIA_VIDEO);
  gst_video_info_from_caps(&self->video, caps);
  self->has_format = TRUE;
  if (self->gives[MEDIA_VIDEO])
    log_info(self->element, "Chose %" GST_PTR_FORMAT, caps);
}

GstCaps *format_caps(const SequenceSettings *settings, MediaKind kind) {
  if (kind == MEDIA_AUDIO) {
    GstCaps *caps = gst_caps_from_string(SEQUENCE_AUDIO_CAPS);
    gst_caps_set_simple(caps, "rate", G_TYPE_INT, settings->rate, "channels", G_TYPE_INT,
                        settings->channels, NULL);
    if (settings->channels == 2)
      gst_caps_set_simple(caps, "channel-mask", GST_TYPE_BITMASK, (guint64)3, NULL);
    return caps;
  }
  GstCaps *caps = gst_caps_from_string(SEQUENCE_VIDEO_CAPS
                                       ", pixel-aspect-ratio=1/1, interlace-mode=progressive");
  if (settings->width)
    gst_caps_set_simple(caps, "width", G_TYPE_INT, settings->width, NULL);
  if (settings->height)
    gst_caps_set_simple(caps, "height", G_TYPE_INT, settings->height, NULL);
  if (settings->fps_n)
    gst_caps_set_simple(caps, "framerate", GST_TYPE_FRACTION, settings->fps_n, settings->fps_d,
                        NULL);
  return caps;
}
