/* Who may view which path of a port. */
#pragma once

#include "rtsp_library.h"

/* The logins of one port: none yet. */
GObject *rtsp_logins_new(const RtspLibrary *rtsp);

/* Lets `user` view the stream of `factory`, and nobody else. With no user, anyone may. */
void rtsp_logins_admit(const RtspLibrary *rtsp, GObject *logins, GObject *factory, const char *user,
                       const char *password);
