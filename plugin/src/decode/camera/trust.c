#include "trust.h"

#include <gst/gst.h>

#define CONNECT_SECONDS 3
/* A camera's processor is slow. */
#define HANDSHAKE_SECONDS 15

typedef struct {
  GTlsDatabase parent;
  gboolean insecure;
  GList *certificates;       /* those of the file */
  GTlsDatabase *authorities; /* and the same, as issuers of others */
} GstpipeTrust;

typedef GTlsDatabaseClass GstpipeTrustClass;

GType trust_get_type(void);
G_DEFINE_TYPE(GstpipeTrust, trust, G_TYPE_TLS_DATABASE)

/* A camera signs its own certificate, for a name that nobody reaches it by and by a clock that was
 * never set. So the very certificate of the file is accepted whatever it says. */
static GTlsCertificateFlags verify_chain(GTlsDatabase *database, GTlsCertificate *chain,
                                         const gchar *purpose, GSocketConnectable *identity,
                                         GTlsInteraction *interaction,
                                         GTlsDatabaseVerifyFlags flags, GCancellable *cancellable,
                                         GError **error) {
  GstpipeTrust *self = (GstpipeTrust *)database;
  if (self->insecure)
    return 0;
  for (GList *item = self->certificates; item; item = item->next)
    if (g_tls_certificate_is_same(item->data, chain))
      return 0;
  GTlsCertificateFlags faults = g_tls_database_verify_chain(
      self->authorities, chain, purpose, identity, interaction, flags, cancellable, NULL);
  if (!(faults & G_TLS_CERTIFICATE_UNKNOWN_CA))
    return faults;
  g_autoptr(GTlsDatabase) system = g_tls_backend_get_default_database(g_tls_backend_get_default());
  return system ? g_tls_database_verify_chain(system, chain, purpose, identity, interaction, flags,
                                              cancellable, error)
                : faults;
}

static void finalize(GObject *object) {
  GstpipeTrust *self = (GstpipeTrust *)object;
  g_list_free_full(self->certificates, g_object_unref);
  g_clear_object(&self->authorities);
  G_OBJECT_CLASS(trust_parent_class)->finalize(object);
}

static void trust_class_init(GstpipeTrustClass *class) {
  G_OBJECT_CLASS(class)->finalize = finalize;
  class->verify_chain = verify_chain;
}

static void trust_init(G_GNUC_UNUSED GstpipeTrust *self) {}

GTlsDatabase *trust_new(const gchar *tls, GError **error) {
  GstpipeTrust *self = g_object_new(trust_get_type(), NULL);
  self->insecure = g_str_equal(tls, "insecure");
  if (self->insecure)
    return &self->parent;
  g_autoptr(GFile) file = g_file_new_for_path(tls);
  g_autofree gchar *path = g_file_get_path(file);
  g_autoptr(GError) cause = NULL;
  if (g_file_test(tls, G_FILE_TEST_IS_REGULAR))
    self->certificates = g_tls_certificate_list_new_from_file(path, &cause);
  if (self->certificates)
    self->authorities = g_tls_file_database_new(path, &cause);
  if (self->authorities)
    return &self->parent;
  g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
              "Cannot read a certificate from \"%s\"%s%s. Give tls a PEM file, which starts with "
              "-----BEGIN CERTIFICATE-----.",
              tls, cause ? ": " : "", cause ? cause->message : "");
  g_object_unref(self);
  return NULL;
}

static gboolean note_faults(G_GNUC_UNUSED GTlsConnection *connection,
                            G_GNUC_UNUSED GTlsCertificate *certificate, GTlsCertificateFlags faults,
                            GTlsCertificateFlags *noted) {
  *noted = faults;
  return FALSE;
}

static gchar *describe(GTlsCertificateFlags faults, const gchar *tls) {
  const gchar *cause =
      faults & G_TLS_CERTIFICATE_UNKNOWN_CA
          ? tls ? "is not the one that tls names, nor signed by it"
                : "is self-signed, or signed by an authority that this machine does not know"
      : faults & G_TLS_CERTIFICATE_BAD_IDENTITY  ? "is for another name or address"
      : faults & G_TLS_CERTIFICATE_EXPIRED       ? "has expired"
      : faults & G_TLS_CERTIFICATE_NOT_ACTIVATED ? "is not valid yet"
                                                 : "is not valid";
  return g_strdup_printf("its certificate %s. Save the server's certificate as a PEM file and give "
                         "its path as tls, or accept any with tls: \"insecure\".",
                         cause);
}

gchar *trust_find_fault(const gchar *uri, const gchar *tls) {
  g_autoptr(GstUri) parts = gst_uri_from_string(uri);
  if (!parts || !gst_uri_get_host(parts) ||
      !g_regex_match_simple("^(https|rtsps[uth]?):", uri, G_REGEX_CASELESS, 0))
    return NULL;
  if (!g_tls_backend_supports_tls(g_tls_backend_get_default()))
    return g_strdup("this machine's GLib has no TLS. Install glib-networking.");
  g_autoptr(GError) error = NULL;
  g_autoptr(GTlsDatabase) database = tls ? trust_new(tls, &error) : NULL;
  if (error)
    return g_strdup_printf("c%s", error->message + 1);

  guint port = gst_uri_get_port(parts);
  guint usual = g_ascii_tolower(*uri) == 'h' ? 443 : 554;
  g_autoptr(GSocketConnectable) server =
      g_network_address_new(gst_uri_get_host(parts), port == GST_URI_NO_PORT ? usual : port);
  g_autoptr(GSocketClient) client = g_socket_client_new();
  g_socket_client_set_timeout(client, CONNECT_SECONDS);
  g_autoptr(GSocketConnection) plain = g_socket_client_connect(client, server, NULL, NULL);
  g_autoptr(GIOStream) secure =
      plain ? g_tls_client_connection_new(G_IO_STREAM(plain), server, NULL) : NULL;
  if (!secure)
    return NULL;
  g_socket_set_timeout(g_socket_connection_get_socket(plain), HANDSHAKE_SECONDS);
  if (database)
    g_tls_connection_set_database(G_TLS_CONNECTION(secure), database);
  GTlsCertificateFlags faults = 0;
  g_signal_connect(secure, "accept-certificate", G_CALLBACK(note_faults), &faults);
  if (g_tls_connection_handshake(G_TLS_CONNECTION(secure), NULL, &error))
    return NULL;
  if (faults)
    return describe(faults, tls);
  return error->domain == G_TLS_ERROR
             ? g_strdup_printf("its port is open, but no secure connection can be made (%s). Check "
                               "that the port is the one for TLS.",
                               error->message)
             : NULL;
}

/* For the look into media beforehand. */
GST_PLUGIN_EXPORT gchar *gstpipe_trust_fault(const gchar *uri, const gchar *tls) {
  return trust_find_fault(uri, tls);
}
