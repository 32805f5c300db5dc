/* Keeps passwords, stream keys and tokens out of text. It and runtime/diagnostics/secrets.ts are
 * held to one list of cases, tests/secret_cases.txt.
 *
 * A secret may be an ordinary word, so pass only what others have said: a gap in a sentence of our
 * own would give the word away. Each function also cuts every URI down to its scheme, host and
 * port, since any other part can be a key, and returns valid UTF-8. */
#pragma once

#include <glib.h>

/* `text` without the secrets of a launch description, which need not be valid. */
gchar *secrets_hide(const gchar *description, const gchar *text);

/* `text` without the secrets of one URI. */
gchar *secrets_hide_uri(const gchar *uri, const gchar *text);

/* A launch description without its secrets. The names of elements and properties are all kept. */
gchar *secrets_hide_description(const gchar *description);
