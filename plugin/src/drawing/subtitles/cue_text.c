#include "cue_text.h"

#include "drawing/typesetter.h"

#include <string.h>

#define STYLES "ibu"
#define LONGEST_ENTITY 10

/* HTML's names for U+00A0 to U+00FF, in order. */
static const gchar LATIN[] =
    " nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn"
    " sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave"
    " Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml"
    " ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN"
    " szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave"
    " iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute"
    " ucirc uuml yacute thorn yuml ";
/* Others that subtitles have, and their letters. */
static const gchar OTHERS[] = " amp lt gt quot apos lrm rlm ndash mdash lsquo rsquo ldquo rdquo "
                              "hellip euro trade oelig OElig ";
static const gunichar2 OTHER_LETTERS[] = u"&<>\"'\u200e\u200f–—‘’“”…€™œŒ";

static gint index_in(const gchar *names, const gchar *name) {
  g_autofree gchar *word = g_strconcat(" ", name, " ", NULL);
  const gchar *found = strchr(name, ' ') ? NULL : strstr(names, word);
  gint index = found ? 0 : -1;
  for (const gchar *at = names; found && at < found; at++)
    index += *at == ' ';
  return index;
}

/* The letter of the entity at `text`, or 0 if there is none. */
static gunichar entity_at(const gchar *text, gsize *length) {
  const gchar *end = *text == '&' ? g_strstr_len(text, LONGEST_ENTITY, ";") : NULL;
  if (!end)
    return 0;
  *length = end + 1 - text;
  g_autofree gchar *name = g_strndup(text + 1, *length - 2);
  if (name[0] == '#') {
    gboolean is_hex = g_ascii_tolower(name[1]) == 'x';
    guint64 code = 0;
    g_ascii_string_to_unsigned(name + 1 + is_hex, is_hex ? 16 : 10, 0, 0x10ffff, &code, NULL);
    return g_unichar_validate(code) ? code : 0;
  }
  gint latin = index_in(LATIN, name), other = index_in(OTHERS, name);
  return latin >= 0 ? 0xa0 + latin : other >= 0 ? OTHER_LETTERS[other] : 0;
}

/* Text that has been read, in the styles that are open. */
typedef struct {
  GString *markup, *run;
  guint open[sizeof STYLES - 1];
  gboolean is_seen;
} Writer;

/* Each run closes its own tags, so the cue's need not be nested, nor even closed. */
static void end_run(Writer *writer) {
  for (gint i = 0; writer->run->len > 0 && STYLES[i]; i++)
    if (writer->open[i] > 0)
      g_string_append_printf(writer->markup, "<%c>", STYLES[i]);
  markup_append_text(writer->markup, writer->run->str, -1);
  for (gint i = strlen(STYLES) - 1; writer->run->len > 0 && i >= 0; i--)
    if (writer->open[i] > 0)
      g_string_append_printf(writer->markup, "</%c>", STYLES[i]);
  g_string_truncate(writer->run, 0);
}

static void write_text(Writer *writer, const gchar *at, const gchar *end) {
  for (gsize length; at < end; at += length) {
    gunichar letter = entity_at(at, &length);
    if (letter == 0 || at + length > end) {
      letter = g_utf8_get_char(at);
      length = g_utf8_next_char(at) - at;
    }
    if (g_unichar_iscntrl(letter) && letter != '\n')
      letter = ' ';
    g_string_append_unichar(writer->run, letter);
    writer->is_seen |= !g_unichar_isspace(letter);
  }
}

/* Its groups are a slash, a style, one of WebVTT's spans, and a style that is not read. */
static const GRegex *tag_pattern(void) {
  static GRegex *pattern;
  if (g_once_init_enter(&pattern))
    g_once_init_leave(&pattern,
                      g_regex_new("<(/?)([ibu])(?:\\.[\\w.-]*)? *>"
                                  "|(</?(?:(?:c|v|lang|ruby|rt)(?:[. ][^<>\n]*)?|\\d+:[\\d:.]+)>)"
                                  "|(<font\\b[^<>\n]*>|\\{\\\\[^{}\n]*\\})",
                                  G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL));
  return pattern;
}

static gboolean has_group(const GMatchInfo *match, gint group) {
  gint start = 0, end = 0;
  return g_match_info_fetch_pos(match, group, &start, &end) && end > start;
}

gchar *cue_text_markup(const gchar *text, gboolean is_webvtt, gchar **unread) {
  g_autoptr(GString) run = g_string_new(NULL);
  Writer writer = {.markup = g_string_new(NULL), .run = run};
  g_autoptr(GMatchInfo) match = NULL;
  gint done = 0, start, end;
  for (g_regex_match(tag_pattern(), text, 0, &match); g_match_info_matches(match);
       g_match_info_next(match, NULL)) {
    if (has_group(match, 4) && !*unread)
      *unread = g_match_info_fetch(match, 4);
    if (!has_group(match, 2) && !(is_webvtt && has_group(match, 3)))
      continue;
    g_match_info_fetch_pos(match, 0, &start, &end);
    write_text(&writer, text + done, text + start);
    done = end;
    if (!has_group(match, 2))
      continue;
    end_run(&writer);
    gboolean closes = has_group(match, 1);
    guint *open = &writer.open[strchr(STYLES, g_ascii_tolower(text[start + 1 + closes])) - STYLES];
    *open = closes ? MAX(*open, 1) - 1 : *open + 1;
  }
  write_text(&writer, text + done, text + strlen(text));
  end_run(&writer);
  return g_string_free(writer.markup, !writer.is_seen);
}
