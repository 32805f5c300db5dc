#include "rtsp_server.h"

#include "common/log.h"
#include "rtsp_viewer.h"

#include <string.h>
#include <sys/resource.h>

#define ROLE "viewer"
#define PATH_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/-._~"
#define DESCRIPTORS_PER_CLIENT 32
#define MAX_CLIENTS 1000
/* A request that waits for a keyframe occupies one of these. */
#define REQUEST_THREADS 16
#define FIRST_UDP_PORT 16384
#define LAST_UDP_PORT 32767

struct RtspServer {
  GstElement *owner;
  const RtspLibrary *rtsp;
  GstpipeBroadcast *broadcast;
  GObject *server, *sessions;
  GSocket *socket;
  gint port;
  GMainContext *context;
  GThread *thread;
  gint stopping; /* atomic */
};

/* GLib aborts the process when it runs out of descriptors, so viewers may not use them all. */
static guint client_limit(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
    return MAX_CLIENTS;
  return MIN(limit.rlim_cur / DESCRIPTORS_PER_CLIENT, MAX_CLIENTS);
}

/* A viewer's connection may close after the server is gone, so this holds a reference. */
typedef struct {
  GstElement *owner;
  gchar *address;
} Visit;

static void free_visit(gpointer data, G_GNUC_UNUSED GClosure *closure) {
  Visit *visit = data;
  gst_object_unref(visit->owner);
  g_free(visit->address);
  g_free(visit);
}

static gchar *address_of_client(const RtspLibrary *rtsp, GObject *client) {
  GSocket *socket = rtsp->connection_get_read_socket(rtsp->client_get_connection(client));
  g_autoptr(GSocketAddress) remote = socket ? g_socket_get_remote_address(socket, NULL) : NULL;
  return remote ? g_socket_connectable_to_string(G_SOCKET_CONNECTABLE(remote))
                : g_strdup("an unknown address");
}

static void on_client_closed(G_GNUC_UNUSED GObject *client, const Visit *visit) {
  log_info(visit->owner, "The viewer from %s left", visit->address);
}

static void on_client(G_GNUC_UNUSED GObject *server, GObject *client, RtspServer *self) {
  Visit *visit = g_new(Visit, 1);
  *visit = (Visit){gst_object_ref(self->owner), address_of_client(self->rtsp, client)};
  log_info(self->owner, "A viewer joined from %s", visit->address);
  g_signal_connect_data(client, "closed", G_CALLBACK(on_client_closed), visit, free_visit, 0);
}

static gboolean on_connection(GSocket *socket, GIOCondition condition, gpointer data) {
  RtspServer *self = data;
  GList *clients = self->rtsp->server_client_filter(self->server, NULL, NULL);
  if (g_list_length(clients) < client_limit()) {
    self->rtsp->server_io_func(socket, condition, self->server);
  } else {
    log_warning(self->owner, "Refused a viewer: the limit on open files allows %u", client_limit());
    GSocket *refused = g_socket_accept(socket, NULL, NULL);
    g_clear_object(&refused);
  }
  g_list_free_full(clients, g_object_unref);
  return G_SOURCE_CONTINUE;
}

static gboolean expire_sessions(gpointer data) {
  RtspServer *self = data;
  self->rtsp->session_pool_cleanup(self->sessions);
  return G_SOURCE_CONTINUE;
}

static void add_source(RtspServer *self, GSource *source, GCallback callback) {
  g_source_set_callback(source, (GSourceFunc)callback, self, NULL);
  g_source_attach(source, self->context);
  g_source_unref(source);
}

static gpointer serve(gpointer data) {
  RtspServer *self = data;
  while (!g_atomic_int_get(&self->stopping))
    g_main_context_iteration(self->context, TRUE);
  return NULL;
}

static gboolean check_options(const RtspOptions *options, GError **error) {
  const char *path = options->path, *problem = NULL;
  gboolean has_user = options->user && *options->user;
  if (!options->host || !*options->host)
    problem = "The RTSP host is empty. Use 127.0.0.1 for this machine only, or 0.0.0.0 for all.";
  else if (!path || path[0] != '/' || path[strspn(path, PATH_CHARACTERS)] || strstr(path, "//") ||
           (path[1] && g_str_has_suffix(path, "/")))
    problem = "The RTSP path must look like /live or /site/door-1: names made of letters, digits "
              "and - . _ ~, each after a slash.";
  else if (has_user != (options->password && *options->password) ||
           (!has_user && (options->user || options->password)))
    problem = "An RTSP login needs both a user and a password, and neither may be empty.";
  if (problem)
    g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, problem);
  return !problem;
}

/* One socket has one family. For a name such as localhost, IPv4 is the one that all clients try. */
static gchar *address_of(const char *host) {
  g_autoptr(GResolver) resolver = g_resolver_get_default();
  GList *found = g_resolver_lookup_by_name(resolver, host, NULL, NULL), *link = found;
  while (link && g_inet_address_get_family(link->data) != G_SOCKET_FAMILY_IPV4)
    link = link->next;
  gchar *address = link ? g_inet_address_to_string(link->data) : g_strdup(host);
  g_resolver_free_addresses(found);
  return address;
}

static GSocket *listen_on(const RtspLibrary *rtsp, GObject *server, const RtspOptions *options,
                          GError **error) {
  g_autofree gchar *service = g_strdup_printf("%d", options->port);
  g_autofree gchar *address = address_of(options->host);
  g_object_set(server, "address", address, "service", service, "backlog", 128, NULL);
  g_autoptr(GError) cause = NULL;
  GSocket *socket = rtsp->server_create_socket(server, NULL, &cause);
  if (socket)
    return socket;
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_ADDRESS_IN_USE))
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
                "Cannot serve RTSP: port %d on %s is already in use. Stop the program that has it, "
                "or choose another port.",
                options->port, options->host);
  else
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
                "Cannot serve RTSP on %s, port %d: %s. The host must be an address of this "
                "machine, and a port below 1024 needs privileges.",
                options->host, options->port, cause ? cause->message : "no usable address");
  return NULL;
}

/* Left alone, the library binds RTP and RTCP sockets to every interface. */
static void bind_udp_to(const RtspLibrary *rtsp, GObject *factory, GInetAddress *address) {
  if (g_inet_address_get_is_any(address))
    return;
  g_autofree gchar *text = g_inet_address_to_string(address);
  g_autoptr(GObject) pool = rtsp->address_pool_new();
  rtsp->address_pool_add_range(pool, text, text, FIRST_UDP_PORT, LAST_UDP_PORT, 0);
  rtsp->media_factory_set_address_pool(factory, pool);
}

/* Digest only: Basic would let a client send the password in the clear. */
static void require_login(const RtspLibrary *rtsp, GObject *server, GObject *factory,
                          const RtspOptions *options) {
  g_autoptr(GObject) auth = rtsp->auth_new();
  GstMiniObject *token = rtsp->token_new(RTSP_TOKEN_ROLE, G_TYPE_STRING, ROLE, NULL);
  rtsp->auth_set_supported_methods(auth, RTSP_AUTH_DIGEST);
  rtsp->auth_add_digest(auth, options->user, options->password, token);
  gst_mini_object_unref(token);
  rtsp->server_set_auth(server, auth);
  rtsp->media_factory_add_role(factory, ROLE, RTSP_MAY_ACCESS, G_TYPE_BOOLEAN, TRUE,
                               RTSP_MAY_CONSTRUCT, G_TYPE_BOOLEAN, TRUE, NULL);
}

RtspServer *rtsp_server_start(GstElement *owner, const RtspOptions *options,
                              GstpipeBroadcast *broadcast, GError **error) {
  const RtspLibrary *rtsp = check_options(options, error) ? rtsp_library(error) : NULL;
  if (!rtsp)
    return NULL;
  const char *missing = rtsp_viewer_missing_element();
  if (missing) {
    g_set_error(
        error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
        "Serving RTSP needs the element %s. Install GStreamer's good and bad plugins "
        "(Debian and Ubuntu: apt install gstreamer1.0-plugins-good gstreamer1.0-plugins-bad).",
        missing);
    return NULL;
  }
  g_autoptr(GObject) server = rtsp->server_new();
  GSocket *socket = listen_on(rtsp, server, options, error);
  if (!socket)
    return NULL;
  g_autoptr(GSocketAddress) local = g_socket_get_local_address(socket, NULL);
  GInetSocketAddress *address = G_INET_SOCKET_ADDRESS(local);

  GObject *factory = rtsp_viewer_factory_new(rtsp, broadcast, options->first_timestamp);
  bind_udp_to(rtsp, factory, g_inet_socket_address_get_address(address));
  if (options->user)
    require_login(rtsp, server, factory, options);
  g_autoptr(GObject) mounts = rtsp->server_get_mount_points(server);
  rtsp->mount_points_add_factory(mounts, options->path, factory);
  g_autoptr(GObject) threads = rtsp->server_get_thread_pool(server);
  rtsp->thread_pool_set_max_threads(threads, REQUEST_THREADS);

  RtspServer *self = g_new(RtspServer, 1);
  *self = (RtspServer){.owner = owner,
                       .rtsp = rtsp,
                       .broadcast = g_object_ref(broadcast),
                       .server = g_object_ref(server),
                       .sessions = rtsp->server_get_session_pool(server),
                       .socket = socket,
                       .port = g_inet_socket_address_get_port(address),
                       .context = g_main_context_new()};
  g_signal_connect(server, "client-connected", G_CALLBACK(on_client), self);
  broadcast_open(broadcast, FALSE);
  add_source(self, g_socket_create_source(socket, G_IO_IN, NULL), G_CALLBACK(on_connection));
  add_source(self, g_timeout_source_new_seconds(2), G_CALLBACK(expire_sessions));
  self->thread = g_thread_new("rtsp-server", serve, self);
  return self;
}

gint rtsp_server_port(const RtspServer *self) {
  return self->port;
}

static RtspFilterResult remove_each(G_GNUC_UNUSED GObject *owner, G_GNUC_UNUSED GObject *item,
                                    G_GNUC_UNUSED gpointer data) {
  return RTSP_FILTER_REMOVE;
}

static RtspFilterResult hang_up(G_GNUC_UNUSED GObject *server, GObject *client, gpointer data) {
  const RtspLibrary *rtsp = data;
  GSocket *socket = rtsp->connection_get_read_socket(rtsp->client_get_connection(client));
  if (socket)
    g_socket_shutdown(socket, TRUE, TRUE, NULL);
  return RTSP_FILTER_REF;
}

/* The library is not safe against tearing a client down from two threads, so each client's own
 * thread is left to notice that its connection is gone. */
static void disconnect_clients(RtspServer *self, gint64 deadline) {
  while (g_get_monotonic_time() < deadline) {
    broadcast_close(self->broadcast); /* each time: a request under way may add a reader */
    GList *clients = self->rtsp->server_client_filter(self->server, hang_up, (gpointer)self->rtsp);
    if (!clients)
      return;
    g_list_free_full(clients, g_object_unref);
    g_usleep(5 * G_TIME_SPAN_MILLISECOND);
  }
}

void rtsp_server_stop(RtspServer *self) {
  g_atomic_int_set(&self->stopping, TRUE);
  g_main_context_wakeup(self->context);
  g_thread_join(self->thread);
  g_main_context_unref(self->context);
  g_socket_close(self->socket, NULL);
  g_object_unref(self->socket);

  gint64 deadline = g_get_monotonic_time() + 2 * G_TIME_SPAN_SECOND;
  disconnect_clients(self, deadline);
  self->rtsp->session_pool_filter(self->sessions, remove_each, NULL);
  broadcast_await_no_readers(self->broadcast, deadline);

  g_object_unref(self->sessions);
  g_object_unref(self->server);
  g_object_unref(self->broadcast);
  g_free(self);
}
