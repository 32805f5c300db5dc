/* Keeps the passwords, stream keys and passphrases of a feed description out of text. */
#pragma once

#include <glib.h>

/* Returns `text` with the secrets of `description` hidden, and with every URI cut down to its
 * scheme, host and port: any other part can be a key. The description need not be valid. */
gchar *feed_hide_secrets(const gchar *description, const gchar *text);
