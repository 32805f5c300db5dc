#include "rtsp_server.h"

#include "rtsp_listener.h"
#include "rtsp_logins.h"
#include "rtsp_viewer.h"
#include "rtsp_visit.h"

#include <string.h>

#define PATH_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/-._~"
#define FIRST_UDP_PORT 16384
#define LAST_UDP_PORT 32767

struct RtspServer {
  GstElement *owner;
  GstpipeBroadcast *broadcast;
  RtspListener *listener; /* shared by the servers of one port, and freed by the last */
  gchar *address, *path, *user, *password;
};

/* Every server of the process. The lock is held while one joins or leaves its port. */
static GList *servers;
static GMutex servers_lock;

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

/* Says why `options` cannot join `other`, which serves the same port, or gives NULL. */
static gchar *conflict_with(const RtspServer *other, const RtspOptions *options) {
  if (g_str_equal(other->path, options->path))
    return g_strdup_printf("Cannot serve RTSP: the path %s on port %d is already in use. Give each "
                           "sink a path of its own, or choose another port.",
                           options->path, options->port);
  if (options->user && g_strcmp0(other->user, options->user) == 0 &&
      !g_str_equal(other->password, options->password))
    return g_strdup_printf("Cannot serve RTSP: the paths %s and %s on port %d have the same user "
                           "with two passwords. Give them one password, or two users.",
                           other->path, options->path, options->port);
  return NULL;
}

/* The listener that the process has at `address` and the port of `options`, or a new one. */
static RtspListener *listener_for(const RtspLibrary *rtsp, GstElement *owner, const char *address,
                                  const RtspOptions *options, GError **error) {
  const RtspServer *neighbour = NULL, *elsewhere = NULL;
  for (GList *link = servers; link; link = link->next) {
    const RtspServer *other = link->data;
    if (rtsp_server_port(other) != options->port)
      continue;
    if (!g_str_equal(other->address, address)) {
      elsewhere = other;
      continue;
    }
    g_autofree gchar *conflict = conflict_with(other, options);
    if (conflict) {
      g_set_error_literal(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY, conflict);
      return NULL;
    }
    neighbour = other;
  }
  if (neighbour)
    return neighbour->listener;
  RtspListener *listener = rtsp_listener_start(rtsp, owner, address, options->port, error);
  if (elsewhere && g_error_matches(*error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY)) {
    g_clear_error(error);
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
                "Cannot serve RTSP: port %d is already in use for the path %s, on %s. Give the "
                "paths of one port the same host, or choose another port.",
                options->port, elsewhere->path, elsewhere->address);
  }
  return listener;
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

static void on_viewer(G_GNUC_UNUSED GObject *factory, G_GNUC_UNUSED GObject *media,
                      GstElement *owner) {
  rtsp_visit_views(owner);
}

static void mount(RtspServer *self, gint64 first_timestamp) {
  const RtspListener *listener = self->listener;
  const RtspLibrary *rtsp = listener->rtsp;
  GObject *factory = rtsp_viewer_factory_new(rtsp, self->broadcast, first_timestamp);
  bind_udp_to(rtsp, factory, g_inet_socket_address_get_address(listener->address));
  rtsp_logins_admit(rtsp, listener->auth, factory, self->user, self->password);
  /* A request that is under way can outlast the server. */
  g_object_set_data_full(factory, "gstpipe-owner", gst_object_ref(self->owner), gst_object_unref);
  g_signal_connect(factory, "media-constructed", G_CALLBACK(on_viewer), self->owner);
  g_autoptr(GObject) mounts = rtsp->server_get_mount_points(listener->server);
  rtsp->mount_points_add_factory(mounts, self->path, factory);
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
  g_autofree gchar *address = rtsp_listener_resolve(options->host);
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&servers_lock);
  RtspListener *listener = listener_for(rtsp, owner, address, options, error);
  if (!listener)
    return NULL;
  RtspServer *self = g_new(RtspServer, 1);
  *self = (RtspServer){.owner = owner,
                       .broadcast = g_object_ref(broadcast),
                       .listener = listener,
                       .address = g_steal_pointer(&address),
                       .path = g_strdup(options->path),
                       .user = g_strdup(options->user),
                       .password = g_strdup(options->password)};
  broadcast_open(broadcast, FALSE);
  mount(self, options->first_timestamp);
  servers = g_list_prepend(servers, self);
  return self;
}

gint rtsp_server_port(const RtspServer *self) {
  return g_inet_socket_address_get_port(self->listener->address);
}

/* Takes the path away, and the login unless another path has it. Says whether it was the last. */
static gboolean unmount(RtspServer *self) {
  const RtspListener *listener = self->listener;
  gboolean shares_port = FALSE, shares_user = FALSE;
  servers = g_list_remove(servers, self);
  for (GList *link = servers; link; link = link->next) {
    const RtspServer *other = link->data;
    shares_port |= other->listener == listener;
    shares_user |= other->listener == listener && g_strcmp0(other->user, self->user) == 0;
  }
  g_autoptr(GObject) mounts = listener->rtsp->server_get_mount_points(listener->server);
  listener->rtsp->mount_points_remove_factory(mounts, self->path);
  if (self->user && !shares_user)
    listener->rtsp->auth_remove_digest(listener->auth, self->user);
  return !shares_port;
}

void rtsp_server_stop(RtspServer *self) {
  const RtspLibrary *rtsp = self->listener->rtsp;
  g_autoptr(GObject) server = g_object_ref(self->listener->server);
  g_mutex_lock(&servers_lock);
  gboolean was_last = unmount(self);
  if (was_last)
    rtsp_listener_close(self->listener);
  g_mutex_unlock(&servers_lock);

  gint64 deadline = g_get_monotonic_time() + 2 * G_TIME_SPAN_SECOND;
  while (g_get_monotonic_time() < deadline) {
    broadcast_close(self->broadcast); /* each time: a request under way may add a reader */
    if (!rtsp_visit_hang_up(rtsp, server, was_last ? NULL : self->owner))
      break;
    g_usleep(5 * G_TIME_SPAN_MILLISECOND);
  }
  if (was_last)
    rtsp_listener_free(self->listener);
  broadcast_await_no_readers(self->broadcast, deadline);

  g_object_unref(self->broadcast);
  g_free(self->address);
  g_free(self->path);
  g_free(self->user);
  g_free(self->password);
  g_free(self);
}
