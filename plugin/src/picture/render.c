/* Works out the geometry, then runs decoder -> scaler -> canvas, a row at a time. */
#include "canvas.h"
#include "failure.h"
#include "picture_private.h"
#include "profile.h"
#include "relay.h"
#include "scaler.h"

#include <math.h>

/* The decoder shrinks cheaply, but its filter aliases. The scaler keeps at least this factor of the
 * work, which removes most of that. */
#define SCALER_SHARE 1.5

/* With fewer, starting a thread costs more than it saves. */
#define RELAYED_PIXELS 500000

#define LONGEST_DRAWN_SIDE 16384.0

static ScalerAxis whole_axis(gint source_size, gint target_size) {
  return (ScalerAxis){source_size, 0, source_size, target_size};
}

/* Gives `loose` the scale of `tight`, by shortening its target (contain) or its source (cover). */
static void match_scale(ScalerAxis *loose, const ScalerAxis *tight, PictureFit fit) {
  if (picture_fit_has_bars(fit)) {
    loose->target_size = MAX(1, lround(loose->length * tight->target_size / tight->length));
  } else {
    loose->length = loose->target_size * tight->length / tight->target_size;
    loose->start = (loose->source_size - loose->length) / 2;
    if (loose->length == loose->target_size)
      loose->start = floor(loose->start); /* a crop that does not scale stays sharp */
  }
}

static void fit_axes(ScalerAxis *x, ScalerAxis *y, PictureFit fit) {
  if (fit == PICTURE_FIT_STRETCH)
    return;
  gboolean wider_than_frame =
      (gint64)x->source_size * y->target_size > (gint64)y->source_size * x->target_size;
  if (wider_than_frame == picture_fit_has_bars(fit))
    match_scale(y, x, fit);
  else
    match_scale(x, y, fit);
}

static Placement place(const Picture *picture, const GstVideoInfo *video, gint width, gint height) {
  guint orientation = picture->header.orientation;
  return (Placement){
      .area = {(video->width - width) / 2, (video->height - height) / 2, width, height},
      .transposed = picture_is_transposed(picture),
      .flip_x = orientation == 2 || orientation == 3 || orientation == 6 || orientation == 7,
      .flip_y = orientation == 3 || orientation == 4 || orientation == 7 || orientation == 8,
      .has_alpha = picture->header.has_alpha,
  };
}

static guint choose_reduction(const Decoder *decoder, const ScalerAxis *x, const ScalerAxis *y) {
  gdouble shrink = MIN(x->length / x->target_size, y->length / y->target_size);
  guint reduction = decoder->max_reduction;
  while (reduction > 1 && reduction * SCALER_SHARE > shrink)
    reduction /= 2;
  return reduction;
}

/* The axis as the decoder's rows have it. */
static ScalerAxis as_decoded(ScalerAxis axis, gboolean flipped, guint reduction) {
  gdouble start = flipped ? axis.source_size - axis.start - axis.length : axis.start;
  return (ScalerAxis){(axis.source_size + reduction - 1) / reduction, start / reduction,
                      axis.length / reduction, axis.target_size};
}

static void on_decoded_row(gpointer scaler, const guint8 *rgba) {
  scaler_push(scaler, rgba);
}

/* Where scaled rows go. A profile is applied here, where there are the fewest pixels. */
typedef struct {
  Canvas *canvas;
  const ProfileTransform *transform;
  guint8 *converted;
  gsize width;
} Finisher;

static void on_scaled_row(gpointer data, gint y, const guint8 *row) {
  const Finisher *finisher = data;
  if (finisher->transform)
    profile_transform_apply(finisher->transform, finisher->converted, row, finisher->width);
  canvas_put_row(finisher->canvas, y, finisher->transform ? finisher->converted : row);
}

/* A large picture's rows are taken on another thread, while this one decodes the next. */
static gboolean decode(const Picture *picture, DecodeRequest request, GError **error) {
  gsize size, reduction = request.reduction;
  const guint8 *data = g_bytes_get_data(picture->bytes, &size);
  gsize width = (picture->header.width + reduction - 1) / reduction;
  gboolean is_large = width * (picture->header.height / reduction) >= RELAYED_PIXELS;
  g_autoptr(Relay) relay =
      is_large ? relay_new(width * 4, request.take_row, request.user_data) : NULL;
  if (relay) {
    request.take_row = relay_take_row;
    request.user_data = relay;
  }
  return picture->decoder->decode(data, size, &request, error);
}

static GstMemory *render(const Picture *picture, const PictureLayout *layout, const gint *cancelled,
                         GError **error) {
  PictureShape shape = picture_shape(picture);
  ScalerAxis x = whole_axis(shape.width, layout->video.width);
  ScalerAxis y = whole_axis(shape.height, layout->video.height);
  fit_axes(&x, &y, layout->fit);
  Placement placement = place(picture, &layout->video, x.target_size, y.target_size);
  guint reduction = choose_reduction(picture->decoder, &x, &y);
  x = as_decoded(x, placement.flip_x, reduction);
  y = as_decoded(y, placement.flip_y, reduction);

  g_autoptr(Canvas) canvas = canvas_new(layout, &placement);
  g_autoptr(ProfileTransform) transform = picture->profile && !layout->ignores_profile
                                              ? profile_transform_new(picture->profile, FALSE, NULL)
                                              : NULL;
  const ScalerAxis *across = placement.transposed ? &y : &x, *down = placement.transposed ? &x : &y;
  g_autofree guint8 *converted = g_try_malloc_n(across->target_size, 4);
  Finisher finisher = {canvas, transform, converted, across->target_size};
  ScalerInput input = {.has_alpha = shape.has_alpha};
  g_autoptr(Scaler) scaler =
      canvas && converted ? scaler_new(across, down, input, on_scaled_row, &finisher) : NULL;
  DecodeRequest request = {.reduction = reduction,
                           .take_row = on_decoded_row,
                           .user_data = scaler,
                           .cancelled = cancelled,
                           .header = &picture->header,
                           .scale = picture->scale,
                           .keeps_inks = transform != NULL};
  if (!scaler)
    fail_out_of_memory(error);
  else if (decode(picture, request, error))
    return canvas_finish(canvas);
  failure_name_file(error, picture->name);
  return NULL;
}

/* The scale at which a drawing has a pixel for each of the frame's. */
static gdouble drawing_scale(const ImageHeader *own, const PictureLayout *layout) {
  gdouble across = (gdouble)layout->video.width / own->width,
          down = (gdouble)layout->video.height / own->height;
  gdouble scale = picture_fit_has_bars(layout->fit) ? MIN(across, down) : MAX(across, down);
  return MIN(MAX(scale, 1.0 / MIN(own->width, own->height)),
             LONGEST_DRAWN_SIDE / MAX(own->width, own->height));
}

GstMemory *picture_render(const Picture *picture, const PictureLayout *layout,
                          const gint *cancelled, GError **error) {
  if (!picture->decoder->measure)
    return render(picture, layout, cancelled, error);
  Picture drawn = {.name = picture->name,
                   .bytes = picture->bytes,
                   .decoder = picture->decoder,
                   .scale = drawing_scale(&picture->header, layout)};
  gsize size;
  const guint8 *data = g_bytes_get_data(picture->bytes, &size);
  if (picture->decoder->measure(data, size, drawn.scale, &drawn.header, error))
    return render(&drawn, layout, cancelled, error);
  failure_name_file(error, picture->name);
  return NULL;
}

gboolean picture_layout_equal(const PictureLayout *a, const PictureLayout *b) {
  const GstVideoInfo *p = &a->video, *q = &b->video;
  return a->fit == b->fit && a->ignores_profile == b->ignores_profile &&
         a->background == b->background && p->finfo == q->finfo && p->width == q->width &&
         p->height == q->height && p->chroma_site == q->chroma_site &&
         p->colorimetry.matrix == q->colorimetry.matrix &&
         p->colorimetry.range == q->colorimetry.range;
}
