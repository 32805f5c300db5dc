/* The properties that staticimagesrc, slideshowsrc and colorsrc share. */
#pragma once

#include "common/properties.h"
#include "negotiation.h"

typedef struct {
  CapsWishes wishes;
  PictureFit fit;
  guint32 background;
  guint64 max_pixels;
  guint num_buffers, hold;
  gboolean is_live, ignores_profile;
} StillSettings;

/* Installs them, with ids from 1 up to, but not including, STILL_SETTINGS_END. */
void still_settings_install(GObjectClass *class);

GParamSpec *still_settings_fit_spec(PictureFit default_fit);

enum {
  STILL_SETTING_FPS = 1,
  STILL_SETTING_WIDTH,
  STILL_SETTING_HEIGHT,
  STILL_SETTING_BACKGROUND,
  STILL_SETTING_MAX_PIXELS,
  STILL_SETTING_NUM_BUFFERS,
  STILL_SETTING_HOLD,
  STILL_SETTING_IS_LIVE,
  STILL_SETTING_COLOR_PROFILE,
  STILL_SETTINGS_END,
};

StillSettings still_settings_defaults(void);
void still_settings_set(StillSettings *settings, guint id, const GValue *value);
void still_settings_get(const StillSettings *settings, guint id, GValue *value);
