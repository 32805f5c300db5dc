#include "crossfade.h"

#include "lock.h"
#include "picture/vectors.h"

#include <math.h>

#define WHOLE 256
#define MIXTURE_TYPE "GstpipeMixture"

WIDEST_VECTORS static void mix_bytes(guint8 *restrict out, const guint8 *from, const guint8 *to,
                                     gsize size, guint16 share) {
  guint16 rest = WHOLE - share;
  for (gsize i = 0; i < size; i++)
    out[i] = (guint16)(from[i] * rest + to[i] * share + WHOLE / 2) / WHOLE;
}

/* Where the two differ in alpha, each colour must count for as much as it shows. */
static void weigh_by_alpha(guint8 *restrict out, const guint8 *from, const guint8 *to, gsize size,
                           guint share, guint alpha_at) {
  for (gsize i = 0; i < size; i += 4) {
    if (from[i + alpha_at] == to[i + alpha_at])
      continue;
    guint a = from[i + alpha_at] * (WHOLE - share), b = to[i + alpha_at] * share;
    for (guint c = 0; c < 4 && a + b > 0; c++)
      if (c != alpha_at)
        out[i + c] = (from[i + c] * a + to[i + c] * b + (a + b) / 2) / (a + b);
  }
}

static void mix_frames(guint8 *pixels, const GstVideoInfo *info, const GstVideoFrame *from,
                       const GstVideoFrame *to, guint share) {
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(info); plane++) {
    PlaneSize size = frames_plane_size(info, plane);
    for (gsize y = 0; y < size.rows; y++) {
      guint8 *out = pixels + info->offset[plane] + y * info->stride[plane];
      const guint8 *a = frames_row(from, plane, y), *b = frames_row(to, plane, y);
      mix_bytes(out, a, b, size.bytes, share);
      if (GST_VIDEO_INFO_HAS_ALPHA(info))
        weigh_by_alpha(out, a, b, size.bytes, share,
                       GST_VIDEO_INFO_COMP_POFFSET(info, GST_VIDEO_COMP_A));
    }
  }
}

/* The pixels of a frame, which are mixed when they are first mapped. */
typedef struct {
  GstMemory parent;
  GstVideoInfo info;
  GstBuffer *from, *to;
  gdouble share;

  GMutex lock;
  guint8 *pixels;
  gboolean changed; /* they have been mapped for writing */
} Mixture;

static guint8 *mix(const Mixture *mixture) {
  const GstVideoInfo *info = &mixture->info;
  g_auto(MappedFrame) from = {0}, to = {0};
  if (!frames_map(&from, info, mixture->from) || !frames_map(&to, info, mixture->to))
    return NULL;
  gboolean has_padding = info->width % 8 || info->height % 2;
  guint8 *pixels = has_padding ? g_try_malloc0(info->size) : g_try_malloc(info->size);
  if (pixels)
    mix_frames(pixels, info, &from, &to, lround(mixture->share * WHOLE));
  return pixels;
}

static gpointer map_mixture(GstMemory *memory, G_GNUC_UNUSED gsize size, GstMapFlags flags) {
  Mixture *mixture = (Mixture *)memory;
  LOCKED(mixture);
  if (!mixture->pixels)
    mixture->pixels = mix(mixture);
  mixture->changed |= (flags & GST_MAP_WRITE) != 0;
  return mixture->pixels;
}

static void unmap_mixture(G_GNUC_UNUSED GstMemory *memory) {}

static void free_mixture(G_GNUC_UNUSED GstAllocator *allocator, GstMemory *memory) {
  Mixture *mixture = (Mixture *)memory;
  gst_buffer_unref(mixture->from);
  gst_buffer_unref(mixture->to);
  g_mutex_clear(&mixture->lock);
  g_free(mixture->pixels);
  g_free(mixture);
}

typedef GstAllocator GstpipeMixer;
typedef GstAllocatorClass GstpipeMixerClass;
G_DEFINE_TYPE(GstpipeMixer, gstpipe_mixer, GST_TYPE_ALLOCATOR)

static void gstpipe_mixer_class_init(GstpipeMixerClass *class) {
  class->free = free_mixture;
}

static void gstpipe_mixer_init(GstpipeMixer *self) {
  self->mem_type = MIXTURE_TYPE;
  self->mem_map = map_mixture;
  self->mem_unmap = unmap_mixture;
  self->mem_share = gst_memory_copy;
  GST_OBJECT_FLAG_SET(self, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC);
}

static GstMemory *mixture_new(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to,
                              gdouble share) {
  Mixture *mixture = g_new(Mixture, 1);
  *mixture = (Mixture){
      .info = *info, .from = gst_buffer_ref(from), .to = gst_buffer_ref(to), .share = share};
  g_mutex_init(&mixture->lock);
  g_autoptr(GstAllocator) mixer = gst_object_ref_sink(g_object_new(gstpipe_mixer_get_type(), NULL));
  gst_memory_init(&mixture->parent, 0, mixer, NULL, info->size, 0, 0, info->size);
  return &mixture->parent;
}

GstBuffer *crossfade_mix(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to, gdouble share,
                         gboolean still) {
  share = CLAMP(share, 0, 1);
  if (!still) {
    /* Moving frames are mixed at once, so that a decoder gets its buffers back. */
    guint8 *pixels = mix(&(Mixture){.info = *info, .from = from, .to = to, .share = share});
    return pixels ? gst_buffer_new_wrapped(pixels, info->size) : NULL;
  }
  GstBuffer *frame = gst_buffer_new();
  gst_buffer_append_memory(frame, mixture_new(info, from, to, share));
  GST_BUFFER_FLAG_SET(frame, FRAME_FLAG_FADING);
  return frame;
}

static Mixture *unchanged_mixture(GstBuffer *frame) {
  GstMemory *memory = gst_buffer_n_memory(frame) == 1 ? gst_buffer_peek_memory(frame, 0) : NULL;
  if (!memory || !gst_memory_is_type(memory, MIXTURE_TYPE))
    return NULL;
  Mixture *mixture = (Mixture *)memory;
  LOCKED(mixture);
  return mixture->changed ? NULL : mixture;
}

gboolean crossfade_place(GstBuffer *mixed, GstBuffer *frame, gdouble *share) {
  const Mixture *fade = unchanged_mixture(mixed), *own = unchanged_mixture(frame);
  if (!fade)
    return FALSE;
  if (own && frames_share_memory(own->from, fade->from) && frames_share_memory(own->to, fade->to)) {
    *share = own->share;
    return TRUE;
  }
  *share = frames_share_memory(frame, fade->to);
  return *share == 1 || frames_share_memory(frame, fade->from);
}

GstBuffer *crossfade_frame(const GstVideoInfo *info, GstBuffer *from, GstBuffer *to, guint64 index,
                           guint64 count, gboolean still) {
  return crossfade_mix(info, from, to, (index + 1.0) / (count + 1.0), still);
}
