/* A live source that asks for one buffer on each tick of a fixed rate, and stamps it. feedswitch
 * has one for video and one for audio, so that neither waits while the other is blocked. */
#pragma once

#include <gst/base/gstpushsrc.h>

#define GSTPIPE_TYPE_TICK_SRC (tick_src_get_type())
G_DECLARE_FINAL_TYPE(GstpipeTickSrc, tick_src, GSTPIPE, TICK_SRC, GstPushSrc)

typedef struct {
  /* What the output can give. */
  GstCaps *(*get_caps)(gpointer data);
  /* Whether the first buffer can be made. Asked again and again until it can. */
  gboolean (*is_ready)(gpointer data);
  /* Returns a writable buffer for the tick, or NULL after posting an error. */
  GstBuffer *(*produce)(guint64 tick, GstClockTime time, gpointer data);
  /* Whether the output ends before this time. May be NULL. */
  gboolean (*has_ended)(GstClockTime time, gpointer data);
} TickFuncs;

GstpipeTickSrc *tick_src_new(const gchar *name, const TickFuncs *funcs, gpointer data);

/* Sets the ticks per second, while the output is stopped. */
void tick_src_set_rate(GstpipeTickSrc *output, gint rate_n, gint rate_d);

/* Has each buffer given this long before its time. */
void tick_src_set_ahead(GstpipeTickSrc *output, GstClockTime ahead);

/* Puts the output in a bin, behind a new pad from the bin's template of this name. */
GstPad *tick_src_add_to(GstpipeTickSrc *output, GstBin *bin, const gchar *name);
