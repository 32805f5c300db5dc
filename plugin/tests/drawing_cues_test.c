#include "drawing/subtitles/cues.h"
#include "support/init.h"

#include <string.h>

#define FIRST "00:00:01,000 --> 00:00:02,000\n"
#define SECOND "00:00:03,000 --> 00:00:04,500\n"
#define BOTH "1000-2000 a|3000-4500 b|"

/* Lists the cues as "START-END MARKUP|", and then the warnings or the error, a line each. */
static gchar *read_bytes(const void *bytes, gsize size) {
  g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) cues = cues_parse("s", bytes, size, warnings, &error);
  if (!cues)
    return g_strconcat("error ", error->message, NULL);
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < cues->len; i++) {
    Cue cue = g_array_index(cues, Cue, i);
    g_string_append_printf(text, "%u-%u %s|", (guint)(cue.start / GST_MSECOND),
                           (guint)(cue.end / GST_MSECOND), cue.markup);
  }
  for (guint i = 0; i < warnings->len; i++)
    g_string_append_printf(text, "\n%s", (gchar *)warnings->pdata[i]);
  return g_string_free(text, FALSE);
}

/* Each case is a file, and a pattern for what is read from it. */
static void assert_read(const gchar *const cases[][2], gsize count) {
  for (gsize i = 0; i < count; i++) {
    g_autofree gchar *got = read_bytes(cases[i][0], strlen(cases[i][0]));
    if (!g_pattern_match_simple(cases[i][1], got))
      g_error("%s\ngave\n%s\nand not\n%s", cases[i][0], got, cases[i][1]);
  }
}

static void test_layouts(void) {
  static const gchar *const CASES[][2] = {
      {"1\n" FIRST "a\n\n2\n" SECOND "b\n\n", BOTH},
      {"\n\n 1 \n" FIRST "a \n \n\n\n2\n" SECOND "b", BOTH},
      {FIRST "a\n" SECOND "b\n", BOTH},
      {FIRST "a\n\u00a0\n2\u00a0\n0:03\u00a0-->\u00a00:04,5\nb\n", BOTH},
      {"1\n" FIRST "a\n2\n" SECOND "b\n", BOTH},
      {"1\n\n" FIRST "\na\n\n\n\n2\n\n" SECOND "\nb\n\n", BOTH},
      {"2\n" SECOND "b\n\n1\n" FIRST "a\n", BOTH},
      {"1\n0:0:1.0-->0:00:02\na\n\n2\n00:00:03:000 -> 00:04,5  X1:40 X2:600\nb\n", BOTH},
      {"1\n" FIRST "a\n\n\xef\xbb\xbf"
       "1\n" SECOND "b\n\x1a",
       BOTH},
      {"1\n" FIRST "\n2\n" SECOND "b\n", "3000-4500 b|"},
      {"1\n" FIRST "a\n\nb\n\n2\n" SECOND "1984\n\n3\n" SECOND "go --> there\n",
       "1000-2000 a\nb|3000-4500 1984|3000-4500 go --&gt; there|"},
      {"WEBVTT - A title\nKind: captions\n\nSTYLE\n::cue {\n\n color: red }\n\nREGION\nid:r\n\n"
       "NOTE two\nlines\n\nintro\n00:01.000 --> 00:02.000 line:0 align:start\n "
       "\na\n\nNOTE\nmore\n\n"
       "2\n00:00:03.000 --> 00:00:04.500\nb\n",
       BOTH},
      {"WEBVTT\n00:01.000 --> 100:00:02.000\nNOTE this\n", "1000-360002000 NOTE this|"},
  };
  assert_read(CASES, G_N_ELEMENTS(CASES));
}

static void test_text(void) {
  static const gchar *const CASES[][2] = {
      {FIRST "<I>a<b>b</I>\nc</b></u> <u>d",
       "1000-2000 <i>a</i><i><b>b</b></i><b>\nc</b> <u>d</u>|"},
      {FIRST "Q&A: 1 < 2 <span size='9'>&x; <v Al>",
       "1000-2000 Q&amp;A: 1 &lt; 2 &lt;span size=&apos;9&apos;&gt;&amp;x; &lt;v Al&gt;|"},
      {FIRST "&lt;i&gt;&amp;amp;&eacute;&yuml;&#233;&#x1F600;&hellip;&OElig;&#0;&#xd800;",
       "1000-2000 &lt;i&gt;&amp;amp;éÿé😀…Œ&amp;#0;&amp;#xd800;|"},
      {"WEBVTT\n\n" FIRST "<v.loud Al>a<00:00:01.500><c.red> <i.x>b</i></c></v> <cat>",
       "1000-2000 a <i>b</i> &lt;cat&gt;|"},
      {FIRST "{\\an8}a\n" SECOND "<font color=red>b",
       "1000-2000 {\\an8}a|3000-4500 &lt;font color=red&gt;b|\nThe cue at line 1 of \"s\" has "
       "{\\an8}, * file."},
      {FIRST "Caf\xe9 \x93\x80\x94", "1000-2000 Café “€”|"},
      {FIRST "é é caf\xe9", "1000-2000 é é café|"},
      {FIRST "\xcf\xf0\xe8\xe2\xe5\xf2", "*|\n\"s\" is read as Windows-1252, * Save it as UTF-8."},
      {FIRST "By\xb3o", "*|\n\"s\" is read as Windows-1252, * Save it as UTF-8."},
  };
  assert_read(CASES, G_N_ELEMENTS(CASES));
}

static void test_faults(void) {
  static const gchar *const CASES[][2] = {
      {"", "error \"s\" holds no subtitles.*"},
      {"WEBVTT\n\nNOTE nothing\n", "error \"s\" holds no subtitles.*"},
      {"[Script Info]\nDialogue: 0,0:00:01.00,0:00:02.00,a", "error \"s\" holds no subtitles.*"},
      {"1\n00:00:01,000 --> soon:00\na\n", "error \"s\" holds no cue that can be read. Line 2 *"},
      {"1\n" FIRST "a\n\n2\n00:00:0x,000 --> 00:00:04,000\nx\n\n3\n" SECOND "b\n",
       BOTH "\nLine 6 of \"s\", \"00:00:0x,000 --> 00:00:04,000\", cannot be read as times*"},
      {"1\n" FIRST "a\n\n2\n00:00:03,000 to 00:00:04,000\nx\n\n3\n" SECOND "b\n",
       BOTH "\nLine 6 *follows no times*"},
      {"1\n" FIRST "a\n\n2\n00:00:03,000 --> 00:00:02,000\nx\n",
       "1000-2000 a|\nLine 6 *not end after*"},
      {"1\n" FIRST "a\n\n2\n00:00:03,0", "1000-2000 a|\nLine 6 *"},
      {"WEBVTT\n\n" FIRST "a\n\nx\n\nx\n\nx\n\nx\n\nx\n\nx\n\nx\n",
       "1000-2000 a|\nLine 6 *Line 14 *\n2 more parts *"},
  };
  assert_read(CASES, G_N_ELEMENTS(CASES));
}

static void test_encodings_and_line_ends(void) {
  static const gchar *const ENCODINGS[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  static const gchar *const ENDS[] = {"\n", "\r\n", "\r", "\r\r\n"};
  g_auto(GStrv) lines = g_strsplit("WEBVTT\n\n" FIRST "é😀\n日本\n\nname\n" SECOND "b\n", "\n", -1);
  for (gsize e = 0; e < G_N_ELEMENTS(ENCODINGS); e++)
    for (gsize i = 0; i < 2 * G_N_ELEMENTS(ENDS); i++) {
      g_autofree gchar *joined = g_strjoinv(ENDS[i / 2], lines);
      g_autofree gchar *text = g_strconcat(i % 2 ? "\xef\xbb\xbf" : "", joined, NULL);
      gsize size;
      g_autofree gchar *bytes = g_convert(text, -1, ENCODINGS[e], "UTF-8", NULL, &size, NULL);
      g_autofree gchar *got = read_bytes(bytes, size);
      g_assert_cmpstr(got, ==, "1000-2000 é😀\n日本|3000-4500 b|");
    }
}

static void test_damaged_files_give_sound_markup(void) {
  static const gchar WHOLE[] =
      "WEBVTT\n\n1\n" FIRST "<i>é&amp;</i><v a>{\\b}\n\n2\n" SECOND "&#x41;<b>b\n";
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (gint round = 0; round < 1000; round++) {
    gsize size = g_rand_int_range(random, 1, sizeof WHOLE);
    g_autofree guint8 *bytes = memcpy(g_malloc(size), WHOLE, size);
    for (gint left = round % 6; left > 0; left--)
      bytes[g_rand_int_range(random, 0, size)] =
          g_rand_boolean(random) ? g_rand_int(random)
                                 : (guint8)WHOLE[g_rand_int_range(random, 0, sizeof WHOLE)];
    g_autofree gchar *got = read_bytes(bytes, size);
    g_assert_true(g_utf8_validate(got, -1, NULL));
    if (g_str_has_prefix(got, "error "))
      continue;
    strrchr(got, '|')[1] = '\0';
    g_autofree gchar *document = g_strconcat("<m>", got, "</m>", NULL);
    g_autoptr(GMarkupParseContext) parser =
        g_markup_parse_context_new(&(GMarkupParser){0}, 0, NULL, NULL);
    g_assert_true(g_markup_parse_context_parse(parser, document, -1, NULL));
  }
}

int main(int argc, char **argv) {
  test_init(&argc, &argv);
  g_test_add_func("/drawing/cues/layouts", test_layouts);
  g_test_add_func("/drawing/cues/text", test_text);
  g_test_add_func("/drawing/cues/faults", test_faults);
  g_test_add_func("/drawing/cues/encodings", test_encodings_and_line_ends);
  g_test_add_func("/drawing/cues/damaged", test_damaged_files_give_sound_markup);
  return g_test_run();
}
