/* Pango, Cairo and Fontconfig, opened when the first text is drawn, so that the plugin neither
 * needs their headers nor fails to load without them. Everything listed exists in Pango 1.38.
 * tests/drawing_header_test.c holds all of this to the libraries' own headers. */
#pragma once

#include <gst/gst.h>

typedef struct _PangoContext PangoContext;
typedef struct _PangoFcFontMap PangoFcFontMap;
typedef struct _PangoFont PangoFont;
typedef struct _PangoFontDescription PangoFontDescription;
typedef struct _PangoFontMap PangoFontMap;
typedef struct _PangoLayout PangoLayout;
typedef struct _cairo cairo_t;
typedef struct _cairo_pattern cairo_pattern_t;
typedef struct _cairo_surface cairo_surface_t;
typedef struct _FcConfig FcConfig;
typedef struct _FcPattern FcPattern;

/* PangoRectangle and FcFontSet. */
typedef struct {
  int x, y, width, height;
} Extents;
typedef struct {
  int count, capacity;
  FcPattern **fonts;
} FontSet;

enum { UNITS_PER_PIXEL = 1024, DIRECTION_LTR = 0, DIRECTION_RTL = 1 };
enum { SURFACE_ARGB32 = 0, OPERATOR_DEST_OUT = 9, OPERATOR_ADD = 12, JOIN_ROUND = 1 };
enum { FONTS_OF_SYSTEM = 0, FONTS_OF_APPLICATION = 1 };
#define FONT_FAMILY "family"

/* The type that is used here, and the library's type that it stands in for. */
#define PANGO_AS(ours, theirs) ours
#define PANGO_ENUM(theirs) PANGO_AS(guint, theirs)
#define PANGO_EXTENTS PANGO_AS(Extents *, PangoRectangle *)

/* X(result, name, parameters) */
#define PANGO_FUNCTIONS(X)                                                                         \
  X(PangoFontMap *, pango_cairo_font_map_new, (void))                                              \
  X(void, pango_fc_font_map_set_config, (PangoFcFontMap *, FcConfig *))                            \
  X(PangoContext *, pango_font_map_create_context, (PangoFontMap *))                               \
  X(void, pango_context_set_base_dir, (PangoContext *, PANGO_ENUM(PangoDirection)))                \
  X(PangoFont *, pango_context_load_font, (PangoContext *, const PangoFontDescription *))          \
  X(PANGO_ENUM(PangoDirection), pango_find_base_dir, (const gchar *, gint))                        \
  X(PangoFontDescription *, pango_font_describe, (PangoFont *))                                    \
  X(PangoFontDescription *, pango_font_description_from_string, (const char *))                    \
  X(const char *, pango_font_description_get_family, (const PangoFontDescription *))               \
  X(void, pango_font_description_set_family, (PangoFontDescription *, const char *))               \
  X(gint, pango_font_description_get_size, (const PangoFontDescription *))                         \
  X(void, pango_font_description_set_size, (PangoFontDescription *, gint))                         \
  X(void, pango_font_description_free, (PangoFontDescription *))                                   \
  X(PangoLayout *, pango_layout_new, (PangoContext *))                                             \
  X(PangoContext *, pango_layout_get_context, (PangoLayout *))                                     \
  X(void, pango_layout_set_font_description, (PangoLayout *, const PangoFontDescription *))        \
  X(void, pango_layout_set_markup, (PangoLayout *, const char *, int))                             \
  X(void, pango_layout_set_text, (PangoLayout *, const char *, int))                               \
  X(const char *, pango_layout_get_text, (PangoLayout *))                                          \
  X(void, pango_layout_set_width, (PangoLayout *, int))                                            \
  X(void, pango_layout_set_wrap, (PangoLayout *, PANGO_ENUM(PangoWrapMode)))                       \
  X(void, pango_layout_set_alignment, (PangoLayout *, PANGO_ENUM(PangoAlignment)))                 \
  X(void, pango_layout_set_auto_dir, (PangoLayout *, gboolean))                                    \
  X(void, pango_layout_get_pixel_extents, (PangoLayout *, PANGO_EXTENTS, PANGO_EXTENTS))           \
  X(int, pango_layout_get_unknown_glyphs_count, (PangoLayout *))                                   \
  X(void, pango_cairo_show_layout, (cairo_t *, PangoLayout *))                                     \
  X(void, pango_cairo_layout_path, (cairo_t *, PangoLayout *))                                     \
  X(cairo_surface_t *, cairo_image_surface_create_for_data,                                        \
    (unsigned char *, PANGO_AS(gint, cairo_format_t), int, int, int))                              \
  X(void, cairo_surface_destroy, (cairo_surface_t *))                                              \
  X(cairo_t *, cairo_create, (cairo_surface_t *))                                                  \
  X(PANGO_ENUM(cairo_status_t), cairo_status, (cairo_t *))                                         \
  X(void, cairo_destroy, (cairo_t *))                                                              \
  X(void, cairo_save, (cairo_t *))                                                                 \
  X(void, cairo_restore, (cairo_t *))                                                              \
  X(void, cairo_translate, (cairo_t *, double, double))                                            \
  X(void, cairo_scale, (cairo_t *, double, double))                                                \
  X(void, cairo_rotate, (cairo_t *, double))                                                       \
  X(void, cairo_push_group, (cairo_t *))                                                           \
  X(cairo_pattern_t *, cairo_pop_group, (cairo_t *))                                               \
  X(void, cairo_pop_group_to_source, (cairo_t *))                                                  \
  X(void, cairo_pattern_destroy, (cairo_pattern_t *))                                              \
  X(void, cairo_set_source, (cairo_t *, cairo_pattern_t *))                                        \
  X(void, cairo_set_source_rgba, (cairo_t *, double, double, double, double))                      \
  X(void, cairo_set_operator, (cairo_t *, PANGO_ENUM(cairo_operator_t)))                           \
  X(void, cairo_set_line_width, (cairo_t *, double))                                               \
  X(void, cairo_set_line_join, (cairo_t *, PANGO_ENUM(cairo_line_join_t)))                         \
  X(void, cairo_rectangle, (cairo_t *, double, double, double, double))                            \
  X(void, cairo_fill, (cairo_t *))                                                                 \
  X(void, cairo_stroke, (cairo_t *))                                                               \
  X(void, cairo_mask, (cairo_t *, cairo_pattern_t *))                                              \
  X(void, cairo_paint_with_alpha, (cairo_t *, double))                                             \
  X(FcConfig *, FcInitLoadConfigAndFonts, (void))                                                  \
  X(void, FcConfigDestroy, (FcConfig *))                                                           \
  X(int, FcConfigAppFontAddFile, (FcConfig *, const guchar *))                                     \
  X(PANGO_AS(FontSet *, FcFontSet *), FcConfigGetFonts, (FcConfig *, PANGO_ENUM(FcSetName)))       \
  X(PANGO_ENUM(FcResult), FcPatternGetString, (const FcPattern *, const char *, int, guchar **))   \
  X(int, FcPatternAddString, (FcPattern *, const char *, const guchar *))                          \
  X(int, FcPatternDel, (FcPattern *, const char *))

typedef struct {
#define X(result, name, parameters) result(*name) parameters;
  PANGO_FUNCTIONS(X)
#undef X
} PangoLibrary;

/* Its functions may be called once pango_library_load() has succeeded. */
extern PangoLibrary pango;

/* Fills `library` from the shared object `file` and those that it needs, which then stay loaded. */
gboolean pango_library_open(PangoLibrary *library, const char *file, GError **error);

/* Fails with an error that says what to install. */
gboolean pango_library_load(GError **error);
