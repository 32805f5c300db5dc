#include "rtsp_listener.h"

#include "common/log.h"
#include "rtsp_logins.h"
#include "rtsp_visit.h"

#include <sys/resource.h>

#define DESCRIPTORS_PER_CLIENT 32
#define MAX_CLIENTS 1000

/* GLib aborts the process when it runs out of descriptors, so viewers may not use them all. */
static guint client_limit(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
    return MAX_CLIENTS;
  return MIN(limit.rlim_cur / DESCRIPTORS_PER_CLIENT, MAX_CLIENTS);
}

static gboolean on_connection(GSocket *socket, G_GNUC_UNUSED GIOCondition condition,
                              gpointer data) {
  RtspListener *self = data;
  g_autoptr(GSocket) caller = g_socket_accept(socket, NULL, NULL);
  if (caller && rtsp_visit_count() < client_limit())
    rtsp_visit_start(self->rtsp, self->server, caller);
  else if (caller)
    log_warning(self->owner, "Refused a viewer: the limit on open files allows %u", client_limit());
  return G_SOURCE_CONTINUE;
}

static gboolean expire_sessions(gpointer data) {
  RtspListener *self = data;
  self->rtsp->session_pool_cleanup(self->sessions);
  return G_SOURCE_CONTINUE;
}

static void add_source(RtspListener *self, GSource *source, GCallback callback) {
  g_source_set_callback(source, (GSourceFunc)callback, self, NULL);
  g_source_attach(source, self->context);
  g_source_unref(source);
}

static gpointer serve(gpointer data) {
  RtspListener *self = data;
  while (!g_atomic_int_get(&self->stopping))
    g_main_context_iteration(self->context, TRUE);
  return NULL;
}

/* One socket has one family. For a name such as localhost, IPv4 is the one that all clients try. */
gchar *rtsp_listener_resolve(const char *host) {
  g_autoptr(GResolver) resolver = g_resolver_get_default();
  GList *found = g_resolver_lookup_by_name(resolver, host, NULL, NULL), *link = found;
  while (link && g_inet_address_get_family(link->data) != G_SOCKET_FAMILY_IPV4)
    link = link->next;
  gchar *address = link ? g_inet_address_to_string(link->data) : g_strdup(host);
  g_resolver_free_addresses(found);
  return address;
}

static GSocket *listen_on(const RtspLibrary *rtsp, GObject *server, const char *address, gint port,
                          GError **error) {
  g_autofree gchar *service = g_strdup_printf("%d", port);
  g_object_set(server, "address", address, "service", service, "backlog", 128, NULL);
  g_autoptr(GError) cause = NULL;
  GSocket *socket = rtsp->server_create_socket(server, NULL, &cause);
  if (socket)
    return socket;
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_ADDRESS_IN_USE))
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
                "Cannot serve RTSP: port %d on %s is already in use. Stop the program that has it, "
                "or choose another port.",
                port, address);
  else
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
                "Cannot serve RTSP on %s, port %d: %s. The host must be an address of this "
                "machine, and a port below 1024 needs privileges.",
                address, port, cause ? cause->message : "no usable address");
  return NULL;
}

RtspListener *rtsp_listener_start(const RtspLibrary *rtsp, GstElement *owner, const char *address,
                                  gint port, GError **error) {
  g_autoptr(GObject) server = rtsp->server_new();
  GSocket *socket = listen_on(rtsp, server, address, port, error);
  if (!socket)
    return NULL;
  RtspListener *self = g_new(RtspListener, 1);
  *self = (RtspListener){.rtsp = rtsp,
                         .server = g_object_ref(server),
                         .auth = rtsp_logins_new(rtsp),
                         .address = G_INET_SOCKET_ADDRESS(g_socket_get_local_address(socket, NULL)),
                         .owner = gst_object_ref(owner),
                         .sessions = rtsp->server_get_session_pool(server),
                         .socket = socket,
                         .context = g_main_context_new()};
  /* A client keeps the logins that the server had when it came, so they are there from the start.
   */
  rtsp->server_set_auth(server, self->auth);
  rtsp_visit_prepare(rtsp, server);
  add_source(self, g_socket_create_source(socket, G_IO_IN, NULL), G_CALLBACK(on_connection));
  add_source(self, g_timeout_source_new_seconds(2), G_CALLBACK(expire_sessions));
  self->thread = g_thread_new("rtsp-server", serve, self);
  return self;
}

void rtsp_listener_close(RtspListener *self) {
  g_atomic_int_set(&self->stopping, TRUE);
  g_main_context_wakeup(self->context);
  g_thread_join(self->thread);
  g_main_context_unref(self->context);
  g_socket_close(self->socket, NULL);
  g_object_unref(self->socket);
}

static RtspFilterResult remove_each(G_GNUC_UNUSED GObject *owner, G_GNUC_UNUSED GObject *item,
                                    G_GNUC_UNUSED gpointer data) {
  return RTSP_FILTER_REMOVE;
}

void rtsp_listener_free(RtspListener *self) {
  self->rtsp->session_pool_filter(self->sessions, remove_each, NULL);
  g_object_unref(self->sessions);
  g_object_unref(self->server);
  g_object_unref(self->auth);
  g_object_unref(self->address);
  gst_object_unref(self->owner);
  g_free(self);
}
