#include "allowance.h"

/* x264enc's `pass` for a constant quality, and the end of the range of its `bitrate`. */
#define PASS_QUALITY 5
#define MAX_BITRATE 2048000

static GstElement *x264_after(GstPad *srcpad) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(srcpad);
  g_autoptr(GstElement) element = peer ? gst_pad_get_parent_element(peer) : NULL;
  gboolean found = element && g_str_equal(G_OBJECT_TYPE_NAME(element), "GstX264Enc");
  return found ? g_steal_pointer(&element) : NULL;
}

static void set_factor(Allowance *self, GstElement *encoder, guint factor) {
  if (factor != MAX(self->factor, 1))
    g_object_set(encoder, "vbv-buf-capacity", self->capacity / factor, "bitrate",
                 self->bitrate * factor, NULL);
  self->factor = factor;
}

void allowance_earn(Allowance *self, guint frames) {
  self->owed += frames;
}

void allowance_spend(Allowance *self, GstPad *srcpad, const GstVideoInfo *info, guint64 following) {
  g_autoptr(GstElement) encoder = x264_after(srcpad);
  if (!encoder)
    return;
  gint pass = PASS_QUALITY;
  if (self->factor <= 1)
    g_object_get(encoder, "pass", &pass, "bitrate", &self->bitrate, "vbv-buf-capacity",
                 &self->capacity, NULL);
  if (pass != PASS_QUALITY || self->capacity == 0 || self->bitrate == 0)
    return;
  /* More than fills the buffer would be lost. */
  gint64 most = gst_util_uint64_scale(self->capacity, info->fps_n, info->fps_d * 1000ull);
  most = MAX(1, MIN(most, MIN(self->capacity, MAX_BITRATE / self->bitrate)));
  gint64 earned = MIN(self->owed, most) + 1;
  gint64 factor = CLAMP(earned + (gint64)following, 1, most);
  self->owed = earned - factor;
  set_factor(self, encoder, factor);
}

void allowance_reset(Allowance *self, GstPad *srcpad) {
  g_autoptr(GstElement) encoder = self->factor > 1 ? x264_after(srcpad) : NULL;
  if (encoder)
    set_factor(self, encoder, 1);
  *self = (Allowance){0};
}
