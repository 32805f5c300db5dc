#include "rtsp_logins.h"

/* The role of a client that has not logged in. No user's role is spelled like it. */
#define STRANGER "stranger"

static GstMiniObject *token_of(const RtspLibrary *rtsp, const char *role) {
  return rtsp->token_new(RTSP_TOKEN_ROLE, G_TYPE_STRING, role, NULL);
}

/* Digest only: Basic would let a client send the password in the clear. */
GObject *rtsp_logins_new(const RtspLibrary *rtsp) {
  GObject *logins = rtsp->auth_new();
  GstMiniObject *token = token_of(rtsp, STRANGER);
  rtsp->auth_set_supported_methods(logins, RTSP_AUTH_DIGEST);
  rtsp->auth_set_default_token(logins, token);
  gst_mini_object_unref(token);
  return logins;
}

/* A role with access alone is asked to log in. One without is told that there is no such path. */
static void add_role(const RtspLibrary *rtsp, GObject *factory, const char *role, gboolean views) {
  rtsp->media_factory_add_role(factory, role, RTSP_MAY_ACCESS, G_TYPE_BOOLEAN, TRUE,
                               RTSP_MAY_CONSTRUCT, G_TYPE_BOOLEAN, views, NULL);
}

void rtsp_logins_admit(const RtspLibrary *rtsp, GObject *logins, GObject *factory, const char *user,
                       const char *password) {
  add_role(rtsp, factory, STRANGER, user == NULL);
  if (!user)
    return;
  /* A role is the name of a GstStructure, which not every user's name can be. */
  g_autofree gchar *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, user, -1);
  g_autofree gchar *role = g_strconcat("user-", hash, NULL);
  GstMiniObject *token = token_of(rtsp, role);
  rtsp->auth_add_digest(logins, user, password, token);
  gst_mini_object_unref(token);
  add_role(rtsp, factory, role, TRUE);
}
