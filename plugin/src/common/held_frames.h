/* The frames that a held buffer stands for. */
#pragma once

#include <gst/video/video.h>

/* Flags of raw buffers, which filters pass on. They are hints to stillgate, and never change what
 * is shown. The first is for a frame of a fade between stills: see crossfade.h. The second is for
 * the first buffer of a slide or of a part, which gets a keyframe however little it changes. */
#define FRAME_FLAG_FADING ((GstBufferFlags)GST_VIDEO_BUFFER_FLAG_LAST)
#define FRAME_FLAG_NEW_SCENE ((GstBufferFlags)(GST_VIDEO_BUFFER_FLAG_LAST << 1))

/* How many frames a buffer's duration covers at the stream's rate: 1 if either is unknown. */
guint64 frames_in(const GstVideoInfo *info, GstBuffer *buffer);

/* The time of frame `index` of a buffer; frames_in() as the index gives the buffer's end. The times
 * are those that a source counting single frames from zero would have given. */
GstClockTime frames_time(const GstVideoInfo *info, GstBuffer *buffer, guint64 index);

/* A buffer for frames `from` up to `to`, which shares the picture's memory. */
GstBuffer *frames_slice(const GstVideoInfo *info, GstBuffer *buffer, guint64 from, guint64 to);

/* Memory that two buffers share is writable through neither, so they hold the same bytes. */
gboolean frames_share_memory(GstBuffer *a, GstBuffer *b);

/* Whether two buffers are known to hold the same picture. Pixels are compared only if `readable`:
 * mapping a device's memory may give a handle rather than the picture. */
gboolean frames_equal(const GstVideoInfo *info, gboolean readable, GstBuffer *a, GstBuffer *b);

/* A picture that is mapped for reading until the end of a g_auto() scope. Start it as {0}. */
typedef GstVideoFrame MappedFrame;
gboolean frames_map(MappedFrame *frame, const GstVideoInfo *info, GstBuffer *buffer);
void frames_unmap(MappedFrame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MappedFrame, frames_unmap)

/* The part of a plane that holds pixels. The padding after each row holds anything. */
typedef struct {
  gsize bytes, rows;
} PlaneSize;

PlaneSize frames_plane_size(const GstVideoInfo *info, guint plane);

static inline const guint8 *frames_row(const MappedFrame *frame, guint plane, gsize y) {
  return (const guint8 *)frame->data[plane] + (gssize)y * frame->info.stride[plane];
}

/* Whether two pictures in system memory are the same over at least half of their area. It looks at
 * a sample of their rows. */
gboolean frames_mostly_equal(const GstVideoInfo *info, GstBuffer *a, GstBuffer *b);

/* Whether a buffer is one of only so many, as a decoder's may be, which would stop if they were all
 * kept. */
gboolean frames_are_scarce(GstBuffer *buffer);
