#include "secrets.h"

#include <string.h>

#define HIDDEN "***"
/* A part of a path or a query that is short, or a plain word such as "stream", is hidden only
 * within its URI: elsewhere it would eat the words of a message. In RTMP any part may be the key.
 */
#define LIKE_A_KEY "^(?![a-z]{1,15}$).{6}"
#define LIKE_AN_RTMP_KEY "^(?!live$).{4}"

/* name=value, where the value is in double quotes, in single quotes or bare. */
#define ASSIGNMENT                                                                                 \
  "([\\w-]+)\\s*=\\s*(\"(?:\\\\.|[^\"\\\\])*+\"?|'(?:\\\\.|[^'\\\\])*+'?|(?:\\\\.|\\S)++)"
#define SECRET_NAME "(^|-)(pw|pass|password|passphrase|streamid|key|token|secret|cookies|headers)$"
#define SCHEME "\\b(?!file:)([a-z][a-z0-9+.-]*://)"
/* A password may hold any character, so the user part runs to the last "@". With one, this also
 * matches a URI whose scheme was forgotten. */
#define WHOLE_URI "^(?:" SCHEME "|(?=[^/]*:[^/]*@))(?:(.*)@)?([^/?#]*)(.*)$"
#define URI_IN_TEXT SCHEME "(?:\\S*@)?([\\w.:\\[\\]-]*)([/?#]\\S*?(?=[\\\\\"',)]*(?:\\s|$)))?"

static GRegex *compile(const gchar *pattern) {
  return g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_DOTALL | G_REGEX_RAW, 0, NULL);
}

/* Takes off one layer of quotes and backslashes. */
static gchar *unquote(const gchar *value) {
  GString *plain = g_string_new(NULL);
  gchar quote = *value == '"' || *value == '\'' ? *value++ : '\0';
  for (; *value && !(*value == quote && !value[1]); value++) {
    if (*value == '\\' && value[1])
      value++;
    g_string_append_c(plain, *value);
  }
  return g_string_free(plain, FALSE);
}

/* Takes off the quotes at both ends, and leaves the rest as it is written. */
static gchar *strip_quotes(const gchar *value) {
  const gchar *quotes = "\"'\\";
  value += strspn(value, quotes);
  gsize length = strlen(value);
  while (length > 0 && strchr(quotes, value[length - 1]))
    length--;
  return g_strndup(value, length);
}

static void add_secret(GPtrArray *secrets, const gchar *secret) {
  if (!*secret)
    return;
  g_ptr_array_add(secrets, g_strdup(secret));
  gchar *decoded = g_uri_unescape_string(secret, NULL);
  if (decoded)
    g_ptr_array_add(secrets, decoded);
}

static gboolean matches(const gchar *pattern, const gchar *text) {
  return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static void add_uri_secrets(GPtrArray *secrets, const gchar *value) {
  g_autoptr(GRegex) regex = compile(WHOLE_URI);
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(regex, value, 0, &match))
    return;
  g_autofree gchar *user = g_match_info_fetch(match, 2);
  const gchar *colon = strchr(user, ':');
  add_secret(secrets, user);
  add_secret(secrets, colon ? colon + 1 : "");

  const gchar *like_a_key = matches("^rtmp", value) ? LIKE_AN_RTMP_KEY : LIKE_A_KEY;
  g_autofree gchar *rest = g_match_info_fetch(match, 4);
  g_auto(GStrv) parts = g_strsplit_set(rest, "/?&#;", -1);
  for (gchar **part = parts; *part; part++) {
    gchar *equals = strchr(*part, '=');
    const gchar *key = equals ? equals + 1 : *part;
    if (equals)
      *equals = '\0';
    if (matches(like_a_key, key) || (equals && matches(SECRET_NAME, *part)))
      add_secret(secrets, key);
  }
}

static gint longest_first(gconstpointer a, gconstpointer b) {
  return (gint)strlen(*(gchar *const *)b) - (gint)strlen(*(gchar *const *)a);
}

static GPtrArray *find_secrets(const gchar *description) {
  GPtrArray *secrets = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GRegex) regex = compile(ASSIGNMENT);
  g_autoptr(GMatchInfo) match = NULL;
  for (g_regex_match(regex, description, 0, &match); g_match_info_matches(match);
       g_match_info_next(match, NULL)) {
    g_autofree gchar *name = g_match_info_fetch(match, 1);
    g_autofree gchar *written = g_match_info_fetch(match, 2);
    /* The launch parser unquotes a value once, and a string property once more. */
    g_autofree gchar *once = unquote(written);
    g_autofree gchar *twice = unquote(once);
    g_autofree gchar *bare = strip_quotes(written);
    const gchar *forms[] = {bare, once, twice};
    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
      if (matches(SECRET_NAME, name))
        add_secret(secrets, forms[i]);
      else
        add_uri_secrets(secrets, forms[i]);
    }
  }
  g_ptr_array_sort(secrets, longest_first);
  return secrets;
}

/* Hides `secret` wherever it is not just a part of a longer word. */
static void hide(GString *text, const gchar *secret) {
  gsize length = strlen(secret);
  for (const gchar *found = text->str; (found = strstr(found, secret));) {
    gsize at = found - text->str;
    if ((at > 0 && g_ascii_isalnum(found[-1]) && g_ascii_isalnum(found[0])) ||
        (g_ascii_isalnum(found[length]) && g_ascii_isalnum(found[length - 1]))) {
      found++;
      continue;
    }
    g_string_erase(text, at, length);
    g_string_insert(text, at, HIDDEN);
    found = text->str + at + strlen(HIDDEN);
  }
}

static gboolean shorten_uri(const GMatchInfo *match, GString *result, gpointer unused) {
  (void)unused;
  g_autofree gchar *scheme = g_match_info_fetch(match, 1);
  g_autofree gchar *host = g_match_info_fetch(match, 2);
  g_autofree gchar *rest = g_match_info_fetch(match, 3);
  g_string_append_printf(result, "%s%s%s", scheme, host, rest && *rest ? "/" HIDDEN : "");
  return FALSE;
}

gchar *feed_hide_secrets(const gchar *description, const gchar *text) {
  g_autoptr(GPtrArray) secrets = find_secrets(description);
  g_autoptr(GString) hidden = g_string_new(text);
  for (guint i = 0; i < secrets->len; i++)
    hide(hidden, secrets->pdata[i]);
  g_autoptr(GRegex) uri = compile(URI_IN_TEXT);
  g_autofree gchar *result =
      g_regex_replace_eval(uri, hidden->str, -1, 0, 0, shorten_uri, NULL, NULL);
  return g_utf8_make_valid(result ? result : HIDDEN, -1);
}
