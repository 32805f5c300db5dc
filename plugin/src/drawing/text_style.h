/* How text looks and where it sits. The properties of the stock textoverlay are all here, with the
 * same names, values and defaults, so that a program may set them on either. */
#pragma once

#include <gst/gst.h>

enum { ACROSS_LEFT, ACROSS_CENTER, ACROSS_RIGHT, ACROSS_POSITION = 4, ACROSS_ABSOLUTE };
enum { DOWN_BASELINE, DOWN_BOTTOM, DOWN_TOP, DOWN_POSITION, DOWN_CENTER, DOWN_ABSOLUTE };
enum { WRAP_NONE = -1, WRAP_WORD, WRAP_CHAR, WRAP_WORD_CHAR };
enum { STRETCH_NONE, STRETCH_PAR, STRETCH_DISPLAY, STRETCH_USER };

typedef struct {
  gchar *font, *font_file;
  gint across, down, lines, wrap, stretch_mode;
  gint xpad, ypad, deltax, deltay, width;
  /* The deltas that it started with. It is made to fit there, and later ones only move it. */
  gint homex, homey;
  gdouble xpos, ypos, margin;
  gint stretch[2];
  guint color, outline_color, background, shading;
  gboolean outline, shadow, shaded, silent, auto_resize, vertical, mirror_lines;
  gboolean wait_text, compensates; /* These are only kept, to be read back. */
} TextStyle;

/* Installs the properties, with ids from `first` on. The functions below take ids from 0. */
void text_style_install(GObjectClass *class, guint first);
void text_style_init(TextStyle *style);
void text_style_set(TextStyle *style, guint id, const GValue *value);
void text_style_get(const TextStyle *style, guint id, GValue *value);
void text_style_copy(TextStyle *to, const TextStyle *from);
void text_style_clear(TextStyle *style);
