#include "cues.h"

#include "cue_text.h"
#include "encoding.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#define LARGEST_FILE (32 << 20)
#define MOST_FAULTS_NAMED 5
#define EXCERPT_LETTERS 60
#define EXAMPLE "00:01:02,500 --> 00:01:04,000"
/* Hours, minutes, seconds and their fraction. */
#define TIME "(?:(\\d{1,4}) ?: ?)?(\\d{1,3}) ?: ?(\\d{1,2})(?: ?[,.:] ?(\\d{1,9}))?"
#define ARROW "(?:(?:-|–|—)+ ?(?:>|&gt;)|→)"

typedef struct {
  const gchar *name;
  gchar **lines;
  guint count;
  gboolean is_webvtt;
  GRegex *times, *like_times;
  GArray *cues;
  GPtrArray *warnings;
  guint faults;
  gboolean told_of_style;
} Reader;

static void fault(Reader *reader, guint index, const gchar *what) {
  if (++reader->faults > MOST_FAULTS_NAMED)
    return;
  const gchar *line = reader->lines[index];
  g_autofree gchar *start =
      g_utf8_substring(line, 0, MIN(g_utf8_strlen(line, -1), EXCERPT_LETTERS));
  g_ptr_array_add(reader->warnings, g_strdup_printf("Line %u of \"%s\", \"%s\", %s", index + 1,
                                                    reader->name, start, what));
}

static gboolean is_blank(const Reader *reader, guint index) {
  return index >= reader->count || !*reader->lines[index];
}

static gboolean is_number(const Reader *reader, guint index) {
  return !is_blank(reader, index) &&
         !reader->lines[index][strspn(reader->lines[index], "0123456789")];
}

/* Whether a line is meant as a cue's times, whether or not it can be read. */
static gboolean is_times(const Reader *reader, guint index) {
  return !is_blank(reader, index) &&
         g_regex_match(reader->like_times, reader->lines[index], 0, NULL);
}

static guint skip_blanks(const Reader *reader, guint index) {
  while (index < reader->count && is_blank(reader, index))
    index++;
  return index;
}

static gboolean starts_with_word(const gchar *line, const gchar *word) {
  return g_str_has_prefix(line, word) && !g_ascii_isalnum(line[strlen(word)]);
}

/* Whether a line is the number or the name of the cue whose times follow it. */
static gboolean is_label(const Reader *reader, guint index) {
  if (is_number(reader, index) && !reader->is_webvtt)
    return is_times(reader, skip_blanks(reader, index + 1));
  return (index == 0 || is_blank(reader, index - 1)) && is_times(reader, index + 1);
}

static guint64 number_in(const GMatchInfo *match, gint group, guint decimals) {
  g_autofree gchar *digits = g_match_info_fetch(match, group);
  guint64 number = digits ? g_ascii_strtoull(digits, NULL, 10) : 0;
  for (gsize places = digits ? strlen(digits) : 0; places < decimals; places++)
    number *= 10;
  return number;
}

static GstClockTime time_in(const GMatchInfo *match, gint first) {
  guint64 minutes = number_in(match, first, 0) * 60 + number_in(match, first + 1, 0);
  return (minutes * 60 + number_in(match, first + 2, 0)) * GST_SECOND +
         number_in(match, first + 3, 9);
}

static void add_cue(Reader *reader, guint index, const gchar *text) {
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(reader->times, reader->lines[index], 0, &match)) {
    fault(reader, index,
          "cannot be read as times, so its cue is left out. Write them like " EXAMPLE ".");
    return;
  }
  g_autofree gchar *unread = NULL;
  g_autofree gchar *markup = cue_text_markup(text, reader->is_webvtt, &unread);
  Cue cue = {time_in(match, 1), time_in(match, 5), NULL, index + 1};
  if (!markup)
    return;
  if (cue.end <= cue.start) {
    fault(reader, index,
          "does not end after it starts, so its cue is left out. Correct its times.");
    return;
  }
  if (unread && !reader->told_of_style)
    g_ptr_array_add(
        reader->warnings,
        g_strdup_printf("The cue at line %u of \"%s\" has %s, which is drawn as it is written. "
                        "Only <i>, <b> and <u> style the text: take others out of the file.",
                        cue.line, reader->name, unread));
  reader->told_of_style |= unread != NULL;
  cue.markup = g_steal_pointer(&markup);
  g_array_append_val(reader->cues, cue);
}

static gboolean starts_note(const Reader *reader, guint index) {
  const gchar *line = reader->lines[index];
  return starts_with_word(line, "WEBVTT") ||
         (reader->is_webvtt && (starts_with_word(line, "NOTE") || starts_with_word(line, "STYLE") ||
                                starts_with_word(line, "REGION")));
}

/* Reads the cue whose times are at `index`, and gives the line after it. People leave empty lines
 * in the text of SRT, so there it goes on until a number. */
static guint read_cue(Reader *reader, guint index) {
  g_autoptr(GString) text = g_string_new(NULL);
  guint at = skip_blanks(reader, index + 1);
  for (; at < reader->count && !is_times(reader, at) && !is_label(reader, at);
       at = skip_blanks(reader, at + 1)) {
    gboolean is_apart = is_blank(reader, at - 1);
    if (is_apart && starts_note(reader, at))
      break;
    if (is_apart && text->len > 0 &&
        (reader->is_webvtt || is_number(reader, at) || strstr(reader->lines[at], "-->")))
      break;
    g_string_append_printf(text, "%s%s", text->len > 0 ? "\n" : "", reader->lines[at]);
  }
  add_cue(reader, index, text->str);
  return at;
}

/* Passes over the lines from `index` that belong to no cue, and gives the line after them. */
static guint skip_block(Reader *reader, guint index) {
  guint end = index + 1;
  while (!is_blank(reader, end) && !is_times(reader, end) && !is_label(reader, end))
    end++;
  gboolean is_numbered = is_number(reader, index) && end > index + 1;
  /* The rest of a style that has an empty line, or a region as early drafts wrote one. */
  gboolean is_header = reader->is_webvtt && reader->cues->len == 0 &&
                       (g_str_has_suffix(reader->lines[end - 1], "}") ||
                        starts_with_word(reader->lines[index], "Region"));
  if (!is_header && !starts_note(reader, index))
    fault(reader, index + is_numbered,
          "is left out, since it follows no times. Start each cue with a line like " EXAMPLE ".");
  return end;
}

static void read_lines(Reader *reader) {
  for (guint at = 0; (at = skip_blanks(reader, at)) < reader->count;) {
    if (is_times(reader, at))
      at = read_cue(reader, at);
    else
      at = is_label(reader, at) ? at + 1 : skip_block(reader, at);
  }
}

/* Text that is pasted from a web page has no-break spaces, which only a cue's text should keep. */
static void tidy(gchar *line) {
  if (strstr(line, "-->") || !line[strspn(line, "\xc2\xa0 \t0123456789")])
    for (gchar *at = line; (at = strstr(at, "\xc2\xa0"));) {
      memmove(at, at + 1, strlen(at));
      *at = ' ';
    }
  g_strstrip(line);
}

static void cue_clear(gpointer cue) {
  g_free(((Cue *)cue)->markup);
}

static gint by_start(gconstpointer left, gconstpointer right) {
  const Cue *a = left, *b = right;
  return a->start != b->start ? (a->start > b->start ? 1 : -1) : (gint)a->line - (gint)b->line;
}

static void refuse_empty(const Reader *reader, GError **error) {
  const gchar *first = reader->lines[MIN(skip_blanks(reader, 0), reader->count)];
  gboolean is_tried = FALSE;
  for (guint i = 0; i < reader->count && !is_tried; i++)
    is_tried = is_times(reader, i);
  is_tried |= first && (reader->is_webvtt || is_number(reader, skip_blanks(reader, 0)));
  if (is_tried && reader->faults > 0)
    g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
                "\"%s\" holds no cue that can be read. %s", reader->name,
                (gchar *)reader->warnings->pdata[0]);
  else
    g_set_error(
        error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "\"%s\" holds no subtitles. Give an SRT or WebVTT file, in which each cue has a line "
        "like " EXAMPLE " and then its text.",
        reader->name);
}

GArray *cues_parse(const gchar *name, const guint8 *bytes, gsize size, GPtrArray *warnings,
                   GError **error) {
  gboolean is_doubtful;
  g_autofree gchar *text = encoding_decode(bytes, size, &is_doubtful);
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GRegex) times =
      g_regex_new("^" TIME "\\s*" ARROW "\\s*" TIME "(?![\\w:,.])", G_REGEX_RAW, 0, NULL);
  g_autoptr(GRegex) like_times =
      g_regex_new("^-?\\w+ ?[:.,] ?\\d[\\w:.,;\\s]{0,20}" ARROW
                  "\\s*(-?\\w+ ?[:.,]|$)|^[\\d:.,;\\s-]*-->\\s*[\\d:.,;-]{5}",
                  G_REGEX_RAW, 0, NULL);
  g_autoptr(GArray) cues = g_array_new(FALSE, FALSE, sizeof(Cue));
  g_array_set_clear_func(cues, cue_clear);
  Reader reader = {name, lines, g_strv_length(lines), FALSE, times, like_times, cues, warnings,
                   0,    FALSE};
  for (guint i = 0; i < reader.count; i++)
    tidy(lines[i]);
  guint first = skip_blanks(&reader, 0);
  reader.is_webvtt = first < reader.count && starts_with_word(lines[first], "WEBVTT");
  read_lines(&reader);
  if (cues->len == 0) {
    refuse_empty(&reader, error);
    return NULL;
  }
  if (reader.faults > MOST_FAULTS_NAMED)
    g_ptr_array_add(warnings, g_strdup_printf("%u more parts of \"%s\" are left out.",
                                              reader.faults - MOST_FAULTS_NAMED, name));
  if (is_doubtful)
    g_ptr_array_add(
        warnings,
        g_strdup_printf("\"%s\" is read as Windows-1252, and looks like another encoding, "
                        "so its letters may be wrong. Save it as UTF-8.",
                        name));
  g_array_sort(cues, by_start);
  return g_steal_pointer(&cues);
}

GArray *cues_load(const gchar *path, GPtrArray *warnings, GError **error) {
  GStatBuf status;
  const gchar *reason = g_stat(path, &status) != 0      ? g_strerror(errno)
                        : !S_ISREG(status.st_mode)      ? "It is not a regular file"
                        : status.st_size > LARGEST_FILE ? "It is too large to be subtitles"
                                                        : NULL;
  g_autofree gchar *bytes = NULL;
  gsize size;
  g_autoptr(GError) failure = NULL;
  if (!reason && g_file_get_contents(path, &bytes, &size, &failure))
    return cues_parse(path, (const guint8 *)bytes, size, warnings, error);
  g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_READ,
              "Cannot read \"%s\": %s. Give an SRT or WebVTT file.", path,
              reason ? reason : failure->message);
  return NULL;
}
