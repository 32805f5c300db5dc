#pragma once

#include <glib.h>

/* Holds the GMutex `owner->lock` to the end of the block. */
#define LOCKED(owner)                                                                              \
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(owner)->lock)
