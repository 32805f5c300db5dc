/* libgstrtspserver, opened at run time so that the plugin neither needs its headers nor fails to
 * load without it. Its objects are opaque here. Everything listed exists in 1.14.
 * tests/sinks_rtsp_header_test.c holds all of this to the library's own header. */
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

/* The fields of a token and of a role. */
#define RTSP_TOKEN_ROLE "media.factory.role"
#define RTSP_MAY_ACCESS "media.factory.access"
#define RTSP_MAY_CONSTRUCT "media.factory.construct"

/* The type that is used here, and the library's type that it stands in for. */
#define RTSP_AS(ours, theirs) ours
#define RTSP_OBJECT(name) RTSP_AS(GObject *, GstRTSP##name *)

/* X(result, name after "gst_rtsp_", parameters) */
#define RTSP_FUNCTIONS(X)                                                                          \
  X(RTSP_OBJECT(Server), server_new, (void))                                                       \
  X(GSocket *, server_create_socket, (RTSP_OBJECT(Server), GCancellable *, GError **))             \
  X(gboolean, server_transfer_connection,                                                          \
    (RTSP_OBJECT(Server), GSocket *, const gchar *, gint, const gchar *))                          \
  X(GList *, server_client_filter,                                                                 \
    (RTSP_OBJECT(Server), RTSP_AS(RtspFilter, GstRTSPServerClientFilterFunc), gpointer))           \
  X(RTSP_OBJECT(MountPoints), server_get_mount_points, (RTSP_OBJECT(Server)))                      \
  X(RTSP_OBJECT(SessionPool), server_get_session_pool, (RTSP_OBJECT(Server)))                      \
  X(RTSP_OBJECT(ThreadPool), server_get_thread_pool, (RTSP_OBJECT(Server)))                        \
  X(void, server_set_auth, (RTSP_OBJECT(Server), RTSP_OBJECT(Auth)))                               \
  X(RTSP_AS(gpointer, GstRTSPConnection *), client_get_connection, (RTSP_OBJECT(Client)))          \
  X(GSocket *, connection_get_read_socket, (RTSP_AS(gconstpointer, const GstRTSPConnection *)))    \
  X(void, thread_pool_set_max_threads, (RTSP_OBJECT(ThreadPool), gint))                            \
  X(guint, session_pool_cleanup, (RTSP_OBJECT(SessionPool)))                                       \
  X(GList *, session_pool_filter,                                                                  \
    (RTSP_OBJECT(SessionPool), RTSP_AS(RtspFilter, GstRTSPSessionPoolFilterFunc), gpointer))       \
  X(void, mount_points_add_factory,                                                                \
    (RTSP_OBJECT(MountPoints), const gchar *, RTSP_OBJECT(MediaFactory)))                          \
  X(void, mount_points_remove_factory, (RTSP_OBJECT(MountPoints), const gchar *))                  \
  X(GType, media_factory_get_type, (void))                                                         \
  X(void, media_factory_set_protocols,                                                             \
    (RTSP_OBJECT(MediaFactory), RTSP_AS(guint, GstRTSPLowerTrans)))                                \
  X(void, media_factory_set_address_pool, (RTSP_OBJECT(MediaFactory), RTSP_OBJECT(AddressPool)))   \
  X(void, media_factory_add_role, (RTSP_OBJECT(MediaFactory), const gchar *, const gchar *, ...))  \
  X(GstElement *, media_get_element, (RTSP_OBJECT(Media)))                                         \
  X(RTSP_OBJECT(AddressPool), address_pool_new, (void))                                            \
  X(gboolean, address_pool_add_range,                                                              \
    (RTSP_OBJECT(AddressPool), const gchar *, const gchar *, guint16, guint16, guint8))            \
  X(RTSP_OBJECT(Auth), auth_new, (void))                                                           \
  X(void, auth_set_supported_methods, (RTSP_OBJECT(Auth), RTSP_AS(guint, GstRTSPAuthMethod)))      \
  X(void, auth_add_digest,                                                                         \
    (RTSP_OBJECT(Auth), const gchar *, const gchar *, RTSP_AS(GstMiniObject *, GstRTSPToken *)))   \
  X(void, auth_remove_digest, (RTSP_OBJECT(Auth), const gchar *))                                  \
  X(void, auth_set_default_token, (RTSP_OBJECT(Auth), RTSP_AS(GstMiniObject *, GstRTSPToken *)))   \
  X(RTSP_AS(GstMiniObject *, GstRTSPToken *), token_new, (const gchar *, ...))

typedef struct {
#define X(result, name, parameters) result(*name) parameters;
  RTSP_FUNCTIONS(X)
#undef X
} RtspLibrary;

/* Fills `library` from the shared object `file`, which then stays loaded. */
gboolean rtsp_library_open(RtspLibrary *library, const char *file, GError **error);

/* The system's library, or NULL with an error that says what to install. */
const RtspLibrary *rtsp_library(GError **error);
