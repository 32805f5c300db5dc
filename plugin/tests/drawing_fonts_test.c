#include "drawing/fonts.h"
#include "support/init.h"

#include <malloc.h>

#define ROUNDS 10
/* A fifth of the size of Fontconfig's configuration. */
#define MOST_BYTES_A_ROUND 50000

static gint64 bytes_in_use(void) {
#if __GLIBC_PREREQ(2, 33)
  return mallinfo2().uordblks;
#else
  return mallinfo().uordblks;
#endif
}

static void open_and_close(const gchar *file) {
  Fonts *fonts = fonts_new(file, NULL);
  g_assert_nonnull(fonts);
  fonts_free(fonts);
}

/* LeakSanitizer cannot judge Fontconfig, so the heap is measured. */
static void test_font_file_leaves_nothing(void) {
  g_assert_true(pango_library_load(NULL));
  FontSet *installed = pango.FcConfigGetFonts(NULL, FONTS_OF_SYSTEM);
  g_assert_cmpint(installed->count, >, 0);
  guchar *file;
  g_assert_cmpint(pango.FcPatternGetString(installed->fonts[0], "file", 0, &file), ==, 0);
  open_and_close((const gchar *)file);
  gint64 before = bytes_in_use();
  for (guint i = 0; i < ROUNDS; i++)
    open_and_close((const gchar *)file);
  g_assert_cmpint(bytes_in_use() - before, <, ROUNDS * MOST_BYTES_A_ROUND);
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/drawing/fonts/file-leaves-nothing", test_font_file_leaves_nothing);
  return g_test_run();
}
