#include "secrets.h"

#include <string.h>

#include "secret_search.h"

#define HIDDEN "***"

#define URI_IN_TEXT "(" SCHEME ")(?:\\S*@)?([\\w.:*\\[\\]-]*)([/?#]\\S*?(?=[\\\\\"',)]*(?:\\s|$)))?"
/* What could be a word, a small number, or a name such as x264enc. */
#define ORDINARY "^(.{1,5}|(?=.{1,15}$)(?-i:([A-Z]|[a-z]+(-|\\d{1,3}))?[a-z]+))$"

static gchar *replace(const gchar *pattern, const gchar *text, GRegexEvalCallback callback) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, REGEX_FLAGS, 0, NULL);
  gchar *result = g_regex_replace_eval(regex, text, -1, 0, 0, callback, NULL, NULL);
  return result ? result : g_strdup(HIDDEN);
}

/* The end of `byte` at `text`, as it is, as %XX or in octal, after any backslashes. Or NULL. */
static const gchar *skip_byte(const gchar *text, guchar byte) {
  gchar percent[4], octal[4];
  g_snprintf(percent, sizeof percent, "%%%02x", byte);
  g_snprintf(octal, sizeof octal, "%03o", byte);
  const gchar *bare = text + (g_ascii_isalnum(byte) ? 0 : strspn(text, "\\"));
  if (g_ascii_strncasecmp(text, percent, 3) == 0)
    return text + 3;
  if (bare > text && g_str_has_prefix(bare, octal))
    return bare + 3;
  if (byte == '\\')
    return bare > text ? bare : NULL;
  return (guchar)*bare == byte ? bare + 1 : NULL;
}

/* The end of `secret` at `text`, however it is escaped, or NULL. */
static const gchar *skip_secret(const gchar *text, const gchar *secret) {
  for (; text && *secret; secret++) {
    const gchar *next = skip_byte(text, *secret);
    /* Each layer of quoting adds backslashes, so their number tells nothing. */
    text = next || *secret != '\\' ? next : text;
  }
  return text;
}

/* Whether a part of `text` is more than a piece of a word, and is no scheme or host. */
static gboolean stands_alone(const gchar *text, const gchar *start, const gchar *end) {
  g_autofree gchar *before = g_strndup(text, start - text);
  return !matches("[a-z0-9](?<!%[0-9a-f]{2}|\\\\[nrt]|\\\\[0-7]{3})\\z", before) &&
         !g_ascii_isalnum(*end) && !g_str_has_prefix(end, "://") &&
         !(matches("://([^\\s/]*@)?[\\w.-]*\\z", before) && !matches("^[^\\s/]*@", end));
}

static gchar *without_secrets(const GPtrArray *secrets, const gchar *text) {
  g_autofree guint8 *covered = g_malloc0(strlen(text) + 1);
  for (guint i = 0; i < secrets->len; i++) {
    const gchar *secret = secrets->pdata[i];
    gboolean ordinary = matches(ORDINARY, secret);
    for (const gchar *start = text; *start; start++) {
      const gchar *end = skip_secret(start, secret);
      if (end && (!ordinary || stands_alone(text, start, end)))
        memset(covered + (start - text), TRUE, end - start);
    }
  }
  GString *shown = g_string_new(NULL);
  for (gsize at = 0; text[at]; at++) {
    if (!covered[at])
      g_string_append_c(shown, text[at]);
    else if (!covered[at + 1])
      g_string_append(shown, HIDDEN);
  }
  return g_string_free(shown, FALSE);
}

static gboolean shorten_uri(const GMatchInfo *match, GString *result, G_GNUC_UNUSED gpointer data) {
  g_autofree gchar *scheme = g_match_info_fetch(match, 1);
  g_autofree gchar *host = g_match_info_fetch(match, 2);
  g_autofree gchar *rest = g_match_info_fetch(match, 3);
  g_string_append_printf(result, "%s%s%s", scheme, host, rest && *rest ? "/" HIDDEN : "");
  return FALSE;
}

static gchar *hide(const GPtrArray *secrets, const gchar *text) {
  g_autofree gchar *hidden = without_secrets(secrets, text);
  g_autofree gchar *shortened = replace(URI_IN_TEXT, hidden, shorten_uri);
  return g_utf8_make_valid(shortened, -1);
}

gchar *secrets_hide(const gchar *description, const gchar *text) {
  g_autoptr(GPtrArray) secrets = secret_search_description(description);
  return hide(secrets, text);
}

gchar *secrets_hide_uri(const gchar *uri, const gchar *text) {
  g_autoptr(GPtrArray) secrets = secret_search_uri(uri);
  return hide(secrets, text);
}

static gboolean hide_setting(const GMatchInfo *match, GString *result,
                             G_GNUC_UNUSED gpointer data) {
  g_autofree gchar *setting = g_match_info_fetch(match, 0), *value = g_match_info_fetch(match, 2);
  g_autofree gchar *hidden = secrets_hide(setting, value);
  g_string_append_len(result, setting, strlen(setting) - strlen(value));
  g_string_append(result, hidden);
  return FALSE;
}

gchar *secrets_hide_description(const gchar *description) {
  g_autofree gchar *hidden = replace(SETTING, description, hide_setting);
  return g_utf8_make_valid(hidden, -1);
}
