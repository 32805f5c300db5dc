/* The library goes on setting a client up after the client's thread has begun to serve it, and
 * aborts the process if the caller hangs up in between. So one thread does both. That thread is
 * also the only one that waits when a request needs a keyframe. */
#include "rtsp_visit.h"

#include "common/log.h"

#define ADDRESS "gstpipe-address"

typedef struct {
  const RtspLibrary *rtsp;
  GObject *server, *client;
  GSocket *socket;
  GMainContext *context;
  GAsyncQueue *listed; /* gets an item when the server has the client, or has refused it */
  gint over;           /* atomic */
} Visit;

typedef struct {
  const RtspLibrary *rtsp;
  GstElement *owner;
} Audience;

static GPrivate this_visit;
static gint visits; /* atomic */

static void end(Visit *visit) {
  g_autoptr(GMainContext) context = g_main_context_ref(visit->context);
  g_atomic_int_set(&visit->over, TRUE);
  g_main_context_wakeup(context);
}

static void on_client(G_GNUC_UNUSED GObject *server, GObject *client, G_GNUC_UNUSED gpointer data) {
  Visit *visit = g_private_get(&this_visit);
  visit->client = client;
  g_signal_connect_swapped(client, "closed", G_CALLBACK(end), visit);
}

void rtsp_visit_prepare(const RtspLibrary *rtsp, GObject *server) {
  /* With no thread of the library's, a client is served in the context that handed it over. */
  g_autoptr(GObject) threads = rtsp->server_get_thread_pool(server);
  rtsp->thread_pool_set_max_threads(threads, 0);
  g_signal_connect(server, "client-connected", G_CALLBACK(on_client), NULL);
}

static gboolean hand_over(gpointer data) {
  Visit *visit = data;
  g_autoptr(GSocket) socket = g_steal_pointer(&visit->socket);
  g_autoptr(GSocketAddress) remote = g_socket_get_remote_address(socket, NULL);
  GInetSocketAddress *from = remote ? G_INET_SOCKET_ADDRESS(remote) : NULL;
  g_autofree gchar *ip =
      from ? g_inet_address_to_string(g_inet_socket_address_get_address(from)) : NULL;
  if (ip && visit->rtsp->server_transfer_connection(visit->server, g_steal_pointer(&socket), ip,
                                                    g_inet_socket_address_get_port(from), NULL))
    g_object_set_data_full(visit->client, ADDRESS,
                           g_socket_connectable_to_string(G_SOCKET_CONNECTABLE(remote)), g_free);
  else
    end(visit);
  g_async_queue_push(visit->listed, visit);
  return G_SOURCE_REMOVE;
}

static gpointer serve(gpointer data) {
  Visit *visit = data;
  g_private_set(&this_visit, visit);
  g_autoptr(GSource) first = g_idle_source_new();
  g_source_set_callback(first, hand_over, visit, NULL);
  g_source_attach(first, visit->context);
  while (!g_atomic_int_get(&visit->over))
    g_main_context_iteration(visit->context, TRUE);
  g_main_context_unref(visit->context);
  g_async_queue_unref(visit->listed);
  g_object_unref(visit->server);
  g_free(visit);
  g_atomic_int_add(&visits, -1);
  return NULL;
}

void rtsp_visit_start(const RtspLibrary *rtsp, GObject *server, GSocket *socket) {
  g_autoptr(GAsyncQueue) listed = g_async_queue_new();
  Visit *visit = g_new(Visit, 1);
  *visit = (Visit){.rtsp = rtsp,
                   .server = g_object_ref(server),
                   .socket = g_object_ref(socket),
                   .context = g_main_context_new(),
                   .listed = g_async_queue_ref(listed)};
  g_atomic_int_inc(&visits);
  g_thread_unref(g_thread_new("rtsp-visit", serve, visit));
  g_async_queue_pop(listed);
}

guint rtsp_visit_count(void) {
  return g_atomic_int_get(&visits);
}

static void on_viewer_left(GObject *client, GstElement *owner) {
  log_info(owner, "The viewer from %s left", (gchar *)g_object_get_data(client, ADDRESS));
}

static void release_owner(gpointer owner, G_GNUC_UNUSED GClosure *closure) {
  gst_object_unref(owner);
}

/* A client is a viewer of each element that is to be told when it leaves. */
static gboolean views(GObject *client, GstElement *owner) {
  return g_signal_handler_find(client, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL, owner) != 0;
}

void rtsp_visit_views(GstElement *owner) {
  const Visit *visit = g_private_get(&this_visit);
  if (views(visit->client, owner))
    return;
  log_info(owner, "A viewer joined from %s", (gchar *)g_object_get_data(visit->client, ADDRESS));
  g_signal_connect_data(visit->client, "closed", G_CALLBACK(on_viewer_left), gst_object_ref(owner),
                        release_owner, 0);
}

/* The library is not safe against tearing a client down from two threads, so each client's own
 * thread is left to notice that its connection is gone. */
static RtspFilterResult hang_up(G_GNUC_UNUSED GObject *server, GObject *client, gpointer data) {
  const Audience *audience = data;
  if (audience->owner && !views(client, audience->owner))
    return RTSP_FILTER_KEEP;
  const RtspLibrary *rtsp = audience->rtsp;
  GSocket *socket = rtsp->connection_get_read_socket(rtsp->client_get_connection(client));
  if (socket)
    g_socket_shutdown(socket, TRUE, TRUE, NULL);
  return RTSP_FILTER_REF;
}

gboolean rtsp_visit_hang_up(const RtspLibrary *rtsp, GObject *server, GstElement *owner) {
  GList *clients = rtsp->server_client_filter(server, hang_up, &(Audience){rtsp, owner});
  gboolean found = clients != NULL;
  g_list_free_full(clients, g_object_unref);
  return found;
}
