/* Finds passwords, stream keys and tokens by where they stand, for secrets.c to hide. */
#pragma once

#include <glib.h>

#define REGEX_FLAGS (G_REGEX_CASELESS | G_REGEX_DOTALL | G_REGEX_RAW)

/* name=value or a URI, where the value is in double quotes, in single quotes or bare. */
#define SCHEME "\\b(?!file:)[a-z][a-z0-9+.-]{0,31}://"
#define SETTING                                                                                    \
  "(?:(?<![\\w-])([\\w-]+)\\s*=\\s*(?:\\(\\w+\\))?|(?=" SCHEME "))"                                \
  "(\"(?:\\\\.|[^\"\\\\])*+\"?|'(?:\\\\.|[^'\\\\])*+'?|(?:\\\\.|\\S)++)"

static inline gboolean matches(const gchar *pattern, const gchar *text) {
  return g_regex_match_simple(pattern, text, REGEX_FLAGS, 0);
}

/* Each gives an array of strings: the secrets as they are written, and as they are decoded. */
GPtrArray *secret_search_description(const gchar *description);
GPtrArray *secret_search_uri(const gchar *uri);
