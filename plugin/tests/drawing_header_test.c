/* Holds what pango_library.h declares again to the libraries' own headers. */
#include "drawing/pango_library.h"
#include "drawing/text_style.h"
#include "support/init.h"

#include <pango/pangocairo.h>
#include <pango/pangofc-fontmap.h>
#include <string.h>

/* From here on a stand-in is the library's type, if the two are of one size. If they are not, it is
 * a type that matches nothing of the library's. */
#undef PANGO_AS
#define PANGO_AS(ours, theirs)                                                                     \
  __typeof__(__builtin_choose_expr(sizeof(ours) == sizeof(theirs), (theirs)0, (long double)0))

static void test_functions(void) {
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
#define X(result, name, parameters)                                                                \
  if (!__builtin_types_compatible_p(__typeof__(name), result parameters))                          \
    g_error(#name "() has another signature");
  PANGO_FUNCTIONS(X)
#undef X
  G_GNUC_END_IGNORE_DEPRECATIONS
}

static void test_layouts(void) {
  g_assert_cmpuint(sizeof(Extents), ==, sizeof(PangoRectangle));
  g_assert_cmpuint(offsetof(Extents, y), ==, offsetof(PangoRectangle, y));
  g_assert_cmpuint(offsetof(Extents, width), ==, offsetof(PangoRectangle, width));
  g_assert_cmpuint(offsetof(Extents, height), ==, offsetof(PangoRectangle, height));
  g_assert_cmpuint(offsetof(FontSet, count), ==, offsetof(FcFontSet, nfont));
  g_assert_cmpuint(offsetof(FontSet, fonts), ==, offsetof(FcFontSet, fonts));
}

static void test_constants(void) {
  const gint PAIRS[][2] = {{UNITS_PER_PIXEL, PANGO_SCALE},
                           {DIRECTION_LTR, PANGO_DIRECTION_LTR},
                           {DIRECTION_RTL, PANGO_DIRECTION_RTL},
                           {SURFACE_ARGB32, CAIRO_FORMAT_ARGB32},
                           {OPERATOR_DEST_OUT, CAIRO_OPERATOR_DEST_OUT},
                           {OPERATOR_ADD, CAIRO_OPERATOR_ADD},
                           {JOIN_ROUND, CAIRO_LINE_JOIN_ROUND},
                           {FONTS_OF_SYSTEM, FcSetSystem},
                           {FONTS_OF_APPLICATION, FcSetApplication},
                           {ACROSS_LEFT, PANGO_ALIGN_LEFT},
                           {ACROSS_CENTER, PANGO_ALIGN_CENTER},
                           {ACROSS_RIGHT, PANGO_ALIGN_RIGHT},
                           {WRAP_WORD, PANGO_WRAP_WORD},
                           {WRAP_CHAR, PANGO_WRAP_CHAR},
                           {WRAP_WORD_CHAR, PANGO_WRAP_WORD_CHAR},
                           {0, FcResultMatch},
                           {0, CAIRO_STATUS_SUCCESS}};
  for (gsize i = 0; i < G_N_ELEMENTS(PAIRS); i++)
    g_assert_cmpint(PAIRS[i][0], ==, PAIRS[i][1]);
  g_assert_cmpstr(FONT_FAMILY, ==, FC_FAMILY);
}

static void test_missing_library(void) {
  PangoLibrary library;
  g_autoptr(GError) error = NULL;
  g_assert_false(pango_library_open(&library, "libgstpipe-absent.so", &error));
  g_assert_nonnull(strstr(error->message, "apt install libpangocairo-1.0-0"));
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/drawing/header/functions", test_functions);
  g_test_add_func("/drawing/header/layouts", test_layouts);
  g_test_add_func("/drawing/header/constants", test_constants);
  g_test_add_func("/drawing/header/missing-library", test_missing_library);
  return g_test_run();
}
