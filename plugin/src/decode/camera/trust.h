/* Whose certificate to accept. `tls` is "insecure", the path of a PEM file, or NULL for the
 * system's authorities alone. */
#pragma once

#include <gio/gio.h>

/* A database that accepts what `tls` says, beside all that the system trusts. */
GTlsDatabase *trust_new(const gchar *tls, GError **error);

/* If `uri` is a secure one whose server cannot be trusted, the cause and the cure, to follow
 * "Cannot open …: ". Else NULL. It connects to find out, since no source says. */
gchar *trust_find_fault(const gchar *uri, const gchar *tls);
