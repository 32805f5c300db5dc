/* libgstrtspserver, opened at run time so that the plugin neither needs its headers nor fails to
 * load without it. Its objects are opaque here. Everything listed exists in 1.14. */
#pragma once

#include <gio/gio.h>
#include <gst/gst.h>

typedef enum { RTSP_FILTER_REMOVE, RTSP_FILTER_KEEP, RTSP_FILTER_REF } RtspFilterResult;
typedef RtspFilterResult (*RtspFilter)(GObject *owner, GObject *item, gpointer data);

/* The start of GstRTSPMediaFactoryClass. */
typedef struct {
  GObjectClass parent_class;
  gpointer gen_key;
  GstElement *(*create_element)(GObject *factory, gconstpointer url);
} RtspMediaFactoryClass;

enum { RTSP_TRANSPORT_UDP = 1, RTSP_TRANSPORT_TCP = 4, RTSP_AUTH_DIGEST = 2 };

/* X(result, name after "gst_rtsp_", parameters) */
#define RTSP_FUNCTIONS(X)                                                                          \
  X(GObject *, server_new, (void))                                                                 \
  X(GSocket *, server_create_socket, (GObject *, GCancellable *, GError **))                       \
  X(gboolean, server_io_func, (GSocket *, GIOCondition, GObject *))                                \
  X(GList *, server_client_filter, (GObject *, RtspFilter, gpointer))                              \
  X(GObject *, server_get_mount_points, (GObject *))                                               \
  X(GObject *, server_get_session_pool, (GObject *))                                               \
  X(GObject *, server_get_thread_pool, (GObject *))                                                \
  X(void, server_set_auth, (GObject *, GObject *))                                                 \
  X(gpointer, client_get_connection, (GObject *))                                                  \
  X(GSocket *, connection_get_read_socket, (gconstpointer))                                        \
  X(void, thread_pool_set_max_threads, (GObject *, gint))                                          \
  X(guint, session_pool_cleanup, (GObject *))                                                      \
  X(GList *, session_pool_filter, (GObject *, RtspFilter, gpointer))                               \
  X(void, mount_points_add_factory, (GObject *, const gchar *, GObject *))                         \
  X(GType, media_factory_get_type, (void))                                                         \
  X(void, media_factory_set_protocols, (GObject *, guint))                                         \
  X(void, media_factory_set_address_pool, (GObject *, GObject *))                                  \
  X(void, media_factory_add_role, (GObject *, const gchar *, const gchar *, ...))                  \
  X(GstElement *, media_get_element, (GObject *))                                                  \
  X(GObject *, address_pool_new, (void))                                                           \
  X(gboolean, address_pool_add_range,                                                              \
    (GObject *, const gchar *, const gchar *, guint16, guint16, guint8))                           \
  X(GObject *, auth_new, (void))                                                                   \
  X(void, auth_set_supported_methods, (GObject *, guint))                                          \
  X(void, auth_add_digest, (GObject *, const gchar *, const gchar *, GstMiniObject *))             \
  X(GstMiniObject *, token_new, (const gchar *, ...))

typedef struct {
#define X(result, name, parameters) result(*name) parameters;
  RTSP_FUNCTIONS(X)
#undef X
} RtspLibrary;

/* Fills `library` from the shared object `file`, which then stays loaded. */
gboolean rtsp_library_open(RtspLibrary *library, const char *file, GError **error);

/* The system's library, or NULL with an error that says what to install. */
const RtspLibrary *rtsp_library(GError **error);
