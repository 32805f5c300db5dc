#include "fonts.h"

#include <string.h>

/* A file's font goes by this name, so that an installed one of its family cannot take its place. */
#define FILE_FAMILY "gstpipe font file"
#define DEFAULT_POINTS 12
#define MOST_LETTERS_NAMED 8

struct Fonts {
  PangoFontMap *map;
  PangoContext *context;
  gboolean has_file;
  GHashTable *judged; /* The families and the letters that have been looked for. */
};

static FcConfig *config_with(const gchar *file, GError **error) {
  if (!g_file_test(file, G_FILE_TEST_IS_REGULAR)) {
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
                "Cannot read the font \"%s\": there is no such file. Check its path.", file);
    return NULL;
  }
  FcConfig *config = pango.FcInitLoadConfigAndFonts();
  FontSet *added = config && pango.FcConfigAppFontAddFile(config, (const guchar *)file)
                       ? pango.FcConfigGetFonts(config, FONTS_OF_APPLICATION)
                       : NULL;
  if (!added || added->count == 0) {
    g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
                "Cannot read \"%s\" as a font. Give a whole TrueType or OpenType file.", file);
    g_clear_pointer(&config, pango.FcConfigDestroy);
    return NULL;
  }
  for (gint i = 0; i < added->count; i++) {
    pango.FcPatternDel(added->fonts[i], FONT_FAMILY);
    pango.FcPatternAddString(added->fonts[i], FONT_FAMILY, (const guchar *)FILE_FAMILY);
  }
  return config;
}

Fonts *fonts_new(const gchar *file, GError **error) {
  if (!pango_library_load(error))
    return NULL;
  FcConfig *config = file ? config_with(file, error) : NULL;
  if (file && !config)
    return NULL;
  PangoFontMap *map = pango.pango_cairo_font_map_new();
  if (config) {
    pango.pango_fc_font_map_set_config((PangoFcFontMap *)map, config);
    pango.FcConfigDestroy(config);
  }
  Fonts *fonts = g_new(Fonts, 1);
  *fonts = (Fonts){map, pango.pango_font_map_create_context(map), file != NULL,
                   g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
  return fonts;
}

void fonts_free(Fonts *fonts) {
  g_object_unref(fonts->context);
  /* A map that is freed keeps its configuration for good, which is a quarter of a megabyte. */
  if (fonts->has_file)
    pango.pango_fc_font_map_set_config((PangoFcFontMap *)fonts->map, NULL);
  g_object_unref(fonts->map);
  g_hash_table_unref(fonts->judged);
  g_free(fonts);
}

/* Fontconfig minds neither case nor spaces. */
static gboolean is_same_family(const gchar *a, const gchar *b) {
  for (;; a++, b++) {
    a += strspn(a, " ");
    b += strspn(b, " ");
    if (g_ascii_tolower(*a) != g_ascii_tolower(*b) || !*a)
      return *a == *b;
  }
}

static gboolean is_installed(const gchar *family) {
  static const gchar *const KINDS[] = {"sans", "sans-serif", "serif",     "mono",  "monospace",
                                       "math", "cursive",    "system-ui", "emoji", "fantasy"};
  for (gsize i = 0; i < G_N_ELEMENTS(KINDS); i++)
    if (is_same_family(family, KINDS[i]))
      return TRUE;
  FontSet *all = pango.FcConfigGetFonts(NULL, FONTS_OF_SYSTEM);
  guchar *name;
  for (gint i = 0; all && i < all->count; i++)
    for (gint n = 0; pango.FcPatternGetString(all->fonts[i], FONT_FAMILY, n, &name) == 0; n++)
      if (is_same_family(family, (const gchar *)name))
        return TRUE;
  return FALSE;
}

static gchar *missing_family(Fonts *fonts, const PangoFontDescription *asked) {
  const gchar *family = pango.pango_font_description_get_family(asked);
  if (!family || !g_hash_table_add(fonts->judged, g_strconcat("family ", family, NULL)))
    return NULL;
  PangoFont *font = pango.pango_context_load_font(fonts->context, asked);
  if (!font)
    return g_strdup("No font is installed. Install one (Debian and Ubuntu: apt install "
                    "fonts-dejavu-core), or give the path of a .ttf or .otf file as the font.");
  PangoFontDescription *found = pango.pango_font_describe(font);
  g_autofree gchar *other = g_strdup(pango.pango_font_description_get_family(found));
  pango.pango_font_description_free(found);
  g_object_unref(font);
  /* Pango takes the last word of Times New Roman for a style. */
  if (other && g_str_has_prefix(other, family) && g_str_has_suffix(other, " Roman"))
    return NULL;
  g_auto(GStrv) choices = g_strsplit(family, ",", -1);
  for (guint i = 0; choices[i]; i++)
    if (is_installed(choices[i]))
      return NULL;
  return g_strdup_printf(
      "The font \"%s\" is not installed, so the text is drawn in %s. Install it, "
      "or give the path of its .ttf or .otf file.",
      family, other);
}

PangoLayout *fonts_layout(Fonts *fonts, const gchar *description, gint *size, gchar **warning) {
  PangoFontDescription *font = pango.pango_font_description_from_string(description);
  if (pango.pango_font_description_get_size(font) <= 0)
    pango.pango_font_description_set_size(font, DEFAULT_POINTS * UNITS_PER_PIXEL);
  *size = pango.pango_font_description_get_size(font) / UNITS_PER_PIXEL;
  if (fonts->has_file && !pango.pango_font_description_get_family(font))
    pango.pango_font_description_set_family(font, FILE_FAMILY);
  else
    *warning = missing_family(fonts, font);
  PangoLayout *layout = pango.pango_layout_new(fonts->context);
  pango.pango_layout_set_font_description(layout, font);
  pango.pango_font_description_free(font);
  return layout;
}

gchar *fonts_missing_letters(Fonts *fonts, PangoLayout *layout) {
  if (pango.pango_layout_get_unknown_glyphs_count(layout) == 0)
    return NULL;
  g_autofree gchar *text = g_strdup(pango.pango_layout_get_text(layout));
  g_autoptr(GString) named = g_string_new(NULL);
  guint count = 0;
  for (const gchar *at = text; *at; at = g_utf8_next_char(at)) {
    gchar *letter = g_strndup(at, g_utf8_next_char(at) - at);
    if (!g_hash_table_add(fonts->judged, letter))
      continue;
    pango.pango_layout_set_text(layout, letter, -1);
    if (pango.pango_layout_get_unknown_glyphs_count(layout) == 0 || ++count > MOST_LETTERS_NAMED)
      continue;
    gunichar code = g_utf8_get_char(at);
    g_string_append(named, count > 1 ? ", " : "");
    g_string_append_printf(named, g_unichar_isgraph(code) ? "%s (U+%04X)" : "%.0sU+%04X", letter,
                           code);
  }
  if (count > MOST_LETTERS_NAMED)
    g_string_append_printf(named, " and %u more", count - MOST_LETTERS_NAMED);
  if (count == 0)
    return NULL;
  return g_strdup_printf(
      "No installed font has %s, so the text has boxes in their place. Install a "
      "font that has them (Debian and Ubuntu: fonts-noto-core, fonts-noto-cjk or "
      "fonts-noto-color-emoji).",
      named->str);
}
