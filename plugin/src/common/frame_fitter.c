#include "frame_fitter.h"

#include <math.h>
#include <string.h>

struct FrameFitter {
  GstVideoInfo output;
  PictureFit fit;
  GstCaps *caps; /* What the rest was prepared for. */
  GstVideoInfo input;
  GstVideoInfo picture; /* The part of the output inside the borders. */
  gint left, top;
  GstVideoConverter *converter;
  gboolean maps_range;
  guint8 luma_map[256], chroma_map[256];
};

FrameFitter *frame_fitter_new(const GstVideoInfo *output, PictureFit fit) {
  FrameFitter *self = g_new0(FrameFitter, 1);
  self->output = *output;
  self->fit = fit;
  return self;
}

void frame_fitter_free(FrameFitter *self) {
  g_clear_pointer(&self->converter, gst_video_converter_free);
  gst_caps_replace(&self->caps, NULL);
  g_free(self);
}

static gboolean is_full_range(const GstVideoInfo *info) {
  return info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
}

/* Edges fall on even pixels, where the chroma planes have an edge too. */
static gint even_within(gdouble size, gint limit) {
  return size > limit - 2 ? limit : MAX(2, 2 * (gint)lround(size / 2));
}

static gdouble aspect_of(const GstVideoInfo *info) {
  return (gdouble)info->width * MAX(info->par_n, 1) / info->height / MAX(info->par_d, 1);
}

/* The converter's options that crop the input to the output's shape, if it is to cover that. */
static GstStructure *cropping(const FrameFitter *self) {
  if (self->fit != PICTURE_FIT_COVER)
    return NULL;
  const GstVideoInfo *in = &self->input;
  gdouble excess = aspect_of(in) / aspect_of(&self->output);
  gint width = even_within(in->width / excess, in->width);
  gint height = even_within(in->height * excess, in->height);
  return gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, width,
                           GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, height,
                           GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT,
                           GST_ROUND_DOWN_2((in->width - width) / 2), GST_VIDEO_CONVERTER_OPT_SRC_Y,
                           G_TYPE_INT, GST_ROUND_DOWN_2((in->height - height) / 2), NULL);
}

static void place_picture(FrameFitter *self) {
  const GstVideoInfo *out = &self->output;
  gdouble aspect = aspect_of(picture_fit_has_bars(self->fit) ? &self->input : out);
  self->picture = *out;
  self->picture.width = even_within(out->height * aspect, out->width);
  self->picture.height = even_within(out->width / aspect, out->height);
  self->left = GST_ROUND_DOWN_2((out->width - self->picture.width) / 2);
  self->top = GST_ROUND_DOWN_2((out->height - self->picture.height) / 2);
}

/* GstVideoConverter changes the range only along with the matrix, and many cameras send
 * full-range BT.709. */
static void prepare_range(FrameFitter *self) {
  const GstVideoInfo *in = &self->input, *out = &self->output;
  self->maps_range =
      in->colorimetry.matrix == out->colorimetry.matrix && is_full_range(in) != is_full_range(out);
  if (!self->maps_range)
    return;
  self->picture.colorimetry.range = in->colorimetry.range;
  for (gint i = 0; i < 256; i++) {
    glong luma = lround(is_full_range(in) ? 16 + i * 219 / 255.0 : (i - 16) * 255 / 219.0);
    glong chroma = 128 + lround((i - 128) * (is_full_range(in) ? 224 / 255.0 : 255 / 224.0));
    self->luma_map[i] = CLAMP(luma, 0, 255);
    self->chroma_map[i] = CLAMP(chroma, 0, 255);
  }
}

static void prepare(FrameFitter *self, GstCaps *caps) {
  gst_caps_replace(&self->caps, caps);
  g_clear_pointer(&self->converter, gst_video_converter_free);
  if (!gst_video_info_from_caps(&self->input, caps) || self->input.width < 1 ||
      self->input.height < 1)
    return;
  place_picture(self);
  prepare_range(self);
  /* The converter refuses to change either of these. */
  self->picture.fps_n = self->input.fps_n;
  self->picture.fps_d = self->input.fps_d;
  self->picture.interlace_mode = self->input.interlace_mode;
  self->converter = gst_video_converter_new(&self->input, &self->picture, cropping(self));
}

static void map_range(const FrameFitter *self, GstVideoFrame *frame) {
  for (gint plane = 0; plane < 3; plane++) {
    const guint8 *map = plane == 0 ? self->luma_map : self->chroma_map;
    gint width = GST_VIDEO_FRAME_COMP_WIDTH(frame, plane);
    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(frame, plane); y++) {
      guint8 *row = (guint8 *)frame->data[plane] + (gsize)y * frame->info.stride[plane];
      for (gint x = 0; x < width; x++)
        row[x] = map[row[x]];
    }
  }
}

static void draw(const FrameFitter *self, const GstVideoFrame *source, const GstVideoFrame *whole) {
  const GstVideoInfo *out = &self->output;
  if (self->picture.width != out->width || self->picture.height != out->height) {
    memset(whole->data[0], is_full_range(out) ? 0 : 16, out->offset[1]);
    memset(whole->data[1], 128, out->size - out->offset[1]);
  }
  GstVideoFrame inside = *whole;
  inside.info = self->picture;
  for (gint plane = 0; plane < 3; plane++) {
    gint shift = plane > 0;
    inside.data[plane] = (guint8 *)whole->data[plane] +
                         (gsize)(self->top >> shift) * out->stride[plane] + (self->left >> shift);
  }
  gst_video_converter_frame(self->converter, source, &inside);
  if (self->maps_range)
    map_range(self, &inside);
  if (self->fit == PICTURE_FIT_BLUR)
    picture_blur_bars(
        whole->data[0], out,
        (GstVideoRectangle){self->left, self->top, self->picture.width, self->picture.height});
}

GstBuffer *frame_fitter_fit(FrameFitter *self, GstCaps *caps, GstBuffer *buffer) {
  if (!self->caps || !gst_caps_is_equal(caps, self->caps))
    prepare(self, caps);
  GstVideoFrame source, whole;
  if (!self->converter ||
      (!gst_buffer_get_video_meta(buffer) && gst_buffer_get_size(buffer) < self->input.size) ||
      !gst_video_frame_map(&source, &self->input, buffer, GST_MAP_READ))
    return NULL;
  GstBuffer *frame = gst_buffer_new_allocate(NULL, self->output.size, NULL);
  if (gst_video_frame_map(&whole, &self->output, frame, GST_MAP_WRITE)) {
    draw(self, &source, &whole);
    gst_video_frame_unmap(&whole);
  } else {
    gst_buffer_replace(&frame, NULL);
  }
  gst_video_frame_unmap(&source);
  return frame;
}
