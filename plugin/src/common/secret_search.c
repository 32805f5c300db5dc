#include "secret_search.h"

#include <string.h>

#define DEEPEST_NESTING 64

#define SECRET_WORD                                                                                \
  "pas+(w[a-z]*|phrase)$|(^|[-_])(pwd?|pem)$|secret|token$|streamid$|authorization$|"              \
  "(?<!color|random-)key$|cookies?$|(?<!system-)headers$"
#define SECRET_PROPERTY SECRET_WORD "|^stream$"
/* A URI's parameters, cookies and headers. */
#define SECRET_PARAMETER SECRET_WORD "|pass$|token|auth|sig|credential|session"
#define PARAMETER "[/?&;]([^/?&;=]+)=(?=([^&]*))"
/* A cookie, or a header in a structure, whose value may start with a word such as "Bearer". */
#define FIELD                                                                                      \
  "(?<![\\w-])([\\w-]+)[=:]\\s*(?:\\(\\w+\\))?[\\\\\"]*(?:(?-i:[A-Z][a-z]+)\\\\* )?"               \
  "((?:\\\\+[=+/]|[^\\s,;\"<>\\\\])++)"
/* From this length, a cookie or a header is taken for a secret whatever its name. */
#define TOKEN_LENGTH 8

/* A password may hold any character, so it runs to the last "@". A long user name with no password
 * is a token. */
#define LOGIN "(?|[^:/]*:(?!\\d+[/?])(.*)|([\\w-]{16,}))@"
/* With a login, this also matches a URI whose scheme was forgotten. */
#define WHOLE_URI "^(?:" SCHEME "|(?=[^\\s/:=]*:\\S*@))(?:" LOGIN ")?[^/?#]*(.*)$"
/* A part of a path or a query that is short, or a plain word such as "stream", is hidden only
 * within its URI: elsewhere it would eat the words of a message. */
#define LIKE_A_KEY "^(?![a-z]{1,15}$).{6}"
/* An RTMP key ends the path, or else the query, as in /live2?backup=1/key. */
#define RTMP_KEY "^[^/]*//[^/]*(?|/[^?]*/([^/?]+)|.*\\?.*/([^/]+)|/([^/?]+))"
/* librtmp's options follow the address after a space, and some of them are logins. */
#define RTMP_OPTIONS "^(rtmp.*?)( \\w+=.*)?$"

/* The first match, to be read while `text` lives. */
static GMatchInfo *search(const gchar *pattern, const gchar *text) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, REGEX_FLAGS, 0, NULL);
  GMatchInfo *match = NULL;
  g_regex_match(regex, text, 0, &match);
  return match;
}

/* Takes off one layer of quotes and backslashes. */
static gchar *unquote(const gchar *value) {
  GString *plain = g_string_new(NULL);
  gchar quote = *value == '"' || *value == '\'' ? *value++ : '\0';
  for (; *value && !(*value == quote && !value[1]); value++) {
    if (*value == '\\' && strspn(value + 1, "01234567") >= 3) {
      g_string_append_c(plain, (value[1] - '0') << 6 | (value[2] - '0') << 3 | (value[3] - '0'));
      value += 3;
    } else {
      g_string_append_c(plain, *value == '\\' && value[1] ? *++value : *value);
    }
  }
  return g_string_free(plain, FALSE);
}

static void add_secret(GPtrArray *secrets, const gchar *secret) {
  if (!*secret)
    return;
  g_ptr_array_add(secrets, g_strdup(secret));
  gchar *decoded = g_uri_unescape_string(secret, NULL);
  if (decoded)
    g_ptr_array_add(secrets, decoded);
}

/* Of each name and value that `pattern` finds, a value that is long or has a telling name. */
static void add_pairs(GPtrArray *secrets, const gchar *pattern, const gchar *text, gsize length) {
  g_autoptr(GMatchInfo) match = search(pattern, text);
  for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
    g_autofree gchar *name = g_match_info_fetch(match, 1), *value = g_match_info_fetch(match, 2);
    if (strlen(value) >= length || matches(SECRET_PARAMETER, name))
      add_secret(secrets, value);
  }
}

static void add_stream_key(GPtrArray *secrets, const gchar *uri) {
  g_autoptr(GMatchInfo) parts = search(RTMP_OPTIONS, uri);
  if (!g_match_info_matches(parts))
    return;
  g_autofree gchar *address = g_match_info_fetch(parts, 1);
  add_secret(secrets, uri + strlen(address));
  g_autoptr(GMatchInfo) match = search(RTMP_KEY, address);
  g_autofree gchar *key = g_match_info_matches(match) ? g_match_info_fetch(match, 1) : NULL;
  add_secret(secrets, key ? key : "");
}

/* Returns FALSE if it is no URI. */
static gboolean add_uri(GPtrArray *secrets, const gchar *uri) {
  g_autoptr(GMatchInfo) match = search(WHOLE_URI, uri);
  if (!g_match_info_matches(match))
    return FALSE;
  g_autofree gchar *password = g_match_info_fetch(match, 1), *rest = g_match_info_fetch(match, 2);
  add_secret(secrets, password);
  add_pairs(secrets, PARAMETER, uri, G_MAXSIZE);

  g_auto(GStrv) parts = g_strsplit_set(rest, "/?&#;", -1);
  for (gchar **part = parts; *part; part++) {
    const gchar *equals = strchr(*part, '='), *value = equals ? equals + 1 : *part;
    if (matches(LIKE_A_KEY, value))
      add_secret(secrets, value);
  }
  add_stream_key(secrets, uri);
  return TRUE;
}

static void add_description(GPtrArray *secrets, const gchar *description, guint depth);

static void add_setting(GPtrArray *secrets, const gchar *name, const gchar *written, guint depth) {
  /* The launch parser unquotes a value once, and a string property once more if it still can. */
  g_autofree gchar *once = unquote(written);
  g_autofree gchar *value = *once == '"' ? unquote(once) : g_strdup(once);
  if (matches(SECRET_PROPERTY, name) || depth > DEEPEST_NESTING) {
    add_secret(secrets, value);
    if (matches("cookie|headers", name))
      add_pairs(secrets, FIELD, value, TOKEN_LENGTH);
  } else if (!add_uri(secrets, value)) {
    add_description(secrets, value, depth + 1);
  }
}

static void add_description(GPtrArray *secrets, const gchar *description, guint depth) {
  g_autoptr(GMatchInfo) match = search(SETTING, description);
  for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
    g_autofree gchar *name = g_match_info_fetch(match, 1), *written = g_match_info_fetch(match, 2);
    add_setting(secrets, name, written, depth);
  }
}

GPtrArray *secret_search_description(const gchar *description) {
  GPtrArray *secrets = g_ptr_array_new_with_free_func(g_free);
  add_description(secrets, description, 0);
  return secrets;
}

GPtrArray *secret_search_uri(const gchar *uri) {
  GPtrArray *secrets = g_ptr_array_new_with_free_func(g_free);
  add_uri(secrets, uri);
  return secrets;
}
