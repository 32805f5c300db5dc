#include "text_style.h"

#include "common/properties.h"

#define CHOICE(value, nick)                                                                        \
  { value, nick, nick }

static const GEnumValue ACROSS[] = {
    CHOICE(ACROSS_LEFT, "left"),         CHOICE(ACROSS_CENTER, "center"),
    CHOICE(ACROSS_RIGHT, "right"),       CHOICE(ACROSS_POSITION, "position"),
    CHOICE(ACROSS_ABSOLUTE, "absolute"), {0}};
static const GEnumValue DOWN[] = {CHOICE(DOWN_BASELINE, "baseline"),
                                  CHOICE(DOWN_BOTTOM, "bottom"),
                                  CHOICE(DOWN_TOP, "top"),
                                  CHOICE(DOWN_POSITION, "position"),
                                  CHOICE(DOWN_CENTER, "center"),
                                  CHOICE(DOWN_ABSOLUTE, "absolute"),
                                  {0}};
static const GEnumValue LINES[] = {CHOICE(ACROSS_LEFT, "left"),
                                   CHOICE(ACROSS_CENTER, "center"),
                                   CHOICE(ACROSS_RIGHT, "right"),
                                   {0}};
static const GEnumValue WRAP[] = {CHOICE(WRAP_NONE, "none"),
                                  CHOICE(WRAP_WORD, "word"),
                                  CHOICE(WRAP_CHAR, "char"),
                                  CHOICE(WRAP_WORD_CHAR, "wordchar"),
                                  {0}};
static const GEnumValue STRETCH[] = {CHOICE(STRETCH_NONE, "none"),
                                     CHOICE(STRETCH_PAR, "par"),
                                     CHOICE(STRETCH_DISPLAY, "display"),
                                     CHOICE(STRETCH_USER, "user"),
                                     {0}};

typedef struct {
  GParamSpec *spec;
  glong offset;
} Field;

/* Filled once, with the class. */
static GArray *fields;

#define FLAGS (PROPERTY_WHILE_PLAYING | GST_PARAM_CONTROLLABLE)
#define ADD(field, maker, name, ...)                                                               \
  add(G_STRUCT_OFFSET(TextStyle, field), maker(name, name, __VA_ARGS__, FLAGS))
#define SWITCH(field, name, blurb, on) ADD(field, g_param_spec_boolean, name, blurb, on)
#define COLOR(field, name, blurb, argb)                                                            \
  ADD(field, g_param_spec_uint, name, blurb ", as 0xAARRGGBB", 0, G_MAXUINT32, argb)
#define CHOOSE(field, name, blurb, type, values, usual)                                            \
  ADD(field, g_param_spec_enum, name, blurb, g_enum_register_static("GstDrawText" type, values),   \
      usual)

static void add(glong offset, GParamSpec *spec) {
  Field field = {spec, offset};
  g_array_append_val(fields, field);
}

static void add_place(void) {
  CHOOSE(across, "halignment", "Where it sits from side to side", "HAlign", ACROSS, ACROSS_CENTER);
  CHOOSE(down, "valignment", "Where it sits from top to bottom", "VAlign", DOWN, DOWN_BASELINE);
  ADD(xpad, g_param_spec_int, "xpad", "Pixels from the left or right edge", 0, G_MAXINT, 25);
  ADD(ypad, g_param_spec_int, "ypad", "Pixels from the top or bottom edge", 0, G_MAXINT, 25);
  ADD(deltax, g_param_spec_int, "deltax", "Moves it to the right", G_MININT, G_MAXINT, 0);
  ADD(deltay, g_param_spec_int, "deltay", "Moves it down", G_MININT, G_MAXINT, 0);
  ADD(xpos, g_param_spec_double, "xpos", "Its middle, with halignment=position", 0, 1, 0.5);
  ADD(ypos, g_param_spec_double, "ypos", "Its middle, with valignment=position", 0, 1, 0.5);
  ADD(xpos, g_param_spec_double, "x-absolute", "From 0, left, to 1, with halignment=absolute",
      -G_MAXDOUBLE, G_MAXDOUBLE, 0.5);
  ADD(ypos, g_param_spec_double, "y-absolute", "From 0, top, to 1, with valignment=absolute",
      -G_MAXDOUBLE, G_MAXDOUBLE, 0.5);
}

static void add_lines(void) {
  ADD(width, g_param_spec_int, "width", "The pixels that lines wrap in; 0 is the frame", 0,
      G_MAXINT, 0);
  ADD(margin, g_param_spec_double, "margin",
      "The part of the frame's width that lines leave free at each side", 0, 0.4, 0);
  CHOOSE(wrap, "wrap-mode", "Where lines may break", "WrapMode", WRAP, WRAP_WORD_CHAR);
  CHOOSE(lines, "line-alignment", "How lines are set", "LineAlign", LINES, ACROSS_CENTER);
  SWITCH(mirror_lines, "mirror-lines", "Swaps left and right for lines that run from the right",
         TRUE);
  SWITCH(vertical, "vertical-render", "Turns it to read downwards", FALSE);
}

static void add_look(void) {
  ADD(font, g_param_spec_string, "font-desc", "The family, style and size, such as Sans Bold 18",
      "");
  ADD(font_file, g_param_spec_string, "font-file",
      "A TrueType or OpenType file, for a font-desc with no family", NULL);
  SWITCH(auto_resize, "auto-resize", "Takes the size as that on a frame 640 pixels wide", TRUE);
  CHOOSE(stretch_mode, "scale-mode", "Makes up for pixels that are not square", "ScaleMode",
         STRETCH, STRETCH_NONE);
  ADD(stretch, gst_param_spec_fraction, "scale-pixel-aspect-ratio",
      "The shape of a pixel, with scale-mode=user", 1, 100, 100, 1, 1, 1);
  COLOR(color, "color", "The colour of the letters", 0xffffffff);
  COLOR(outline_color, "outline-color", "The colour of their edge", 0xff000000);
  COLOR(background, "background", "The colour of a padded box behind them", 0);
  SWITCH(outline, "draw-outline", "Draws an edge round the letters", TRUE);
  SWITCH(shadow, "draw-shadow", "Draws their shadow", TRUE);
  SWITCH(shaded, "shaded-background", "Darkens the picture behind the text", FALSE);
  ADD(shading, g_param_spec_uint, "shading-value", "The levels that it takes from a middle grey", 1,
      255, 80);
  SWITCH(silent, "silent", "Draws nothing", FALSE);
  SWITCH(wait_text, "wait-text", "Does nothing, as there is no text pad", TRUE);
  SWITCH(compensates, "response-time-compensation", "Does nothing: text is drawn once", FALSE);
}

void text_style_install(GObjectClass *class, guint first) {
  fields = g_array_new(FALSE, FALSE, sizeof(Field));
  add_place();
  add_lines();
  add_look();
  for (guint id = 0; id < fields->len; id++)
    g_object_class_install_property(class, first + id, g_array_index(fields, Field, id).spec);
}

void text_style_init(TextStyle *style) {
  for (guint id = 0; id < fields->len; id++)
    text_style_set(style, id,
                   g_param_spec_get_default_value(g_array_index(fields, Field, id).spec));
}

void text_style_set(TextStyle *style, guint id, const GValue *value) {
  gpointer field = G_STRUCT_MEMBER_P(style, g_array_index(fields, Field, id).offset);
  gint *whole = field;
  if (G_VALUE_HOLDS_STRING(value))
    property_set_string(field, value);
  else if (G_VALUE_HOLDS_DOUBLE(value))
    *(gdouble *)field = g_value_get_double(value);
  else if (G_VALUE_HOLDS_UINT(value))
    *(guint *)field = g_value_get_uint(value);
  else if (G_VALUE_HOLDS_INT(value))
    *whole = g_value_get_int(value);
  else if (G_VALUE_HOLDS_ENUM(value))
    *whole = g_value_get_enum(value);
  else if (G_VALUE_HOLDS_BOOLEAN(value))
    *whole = g_value_get_boolean(value);
  else
    whole[0] = gst_value_get_fraction_numerator(value),
    whole[1] = gst_value_get_fraction_denominator(value);
}

void text_style_get(const TextStyle *style, guint id, GValue *value) {
  gconstpointer field = G_STRUCT_MEMBER_P(style, g_array_index(fields, Field, id).offset);
  const gint *whole = field;
  if (G_VALUE_HOLDS_STRING(value))
    g_value_set_string(value, *(gchar *const *)field);
  else if (G_VALUE_HOLDS_DOUBLE(value))
    g_value_set_double(value, *(const gdouble *)field);
  else if (G_VALUE_HOLDS_UINT(value))
    g_value_set_uint(value, *(const guint *)field);
  else if (G_VALUE_HOLDS_INT(value))
    g_value_set_int(value, *whole);
  else if (G_VALUE_HOLDS_ENUM(value))
    g_value_set_enum(value, *whole);
  else if (G_VALUE_HOLDS_BOOLEAN(value))
    g_value_set_boolean(value, *whole);
  else
    gst_value_set_fraction(value, whole[0], whole[1]);
}

void text_style_copy(TextStyle *to, const TextStyle *from) {
  text_style_clear(to);
  *to = *from;
  to->font = g_strdup(from->font);
  to->font_file = g_strdup(from->font_file);
}

void text_style_clear(TextStyle *style) {
  g_clear_pointer(&style->font, g_free);
  g_clear_pointer(&style->font_file, g_free);
}
