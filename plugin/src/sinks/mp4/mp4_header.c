/* mp4header: puts back into the index of mp4mux or qtmux what they lose of tracks that are copied:
 * how the video is turned, and that the first packets of the sound only lead up to it.
 *
 *   gst-launch-1.0 filesrc location=phone.mp4 ! mediadecodebin gives=copies ! h264parse \
 *     ! mp4mux ! mp4header orientation=rotate-90 ! filesink location=out.mp4
 */
#include "mp4_header.h"

#include "common/bytes.h"
#include "common/lead_in.h"
#include "common/log.h"
#include "common/properties.h"
#include "decode/orientation.h"
#include "mp4_box.h"

#include <string.h>

struct _GstMp4Header {
  GstBaseTransform parent;
  gchar *orientation; /* it changes only while stopped */
};

G_DEFINE_TYPE(GstMp4Header, mp4_header, GST_TYPE_BASE_TRANSFORM)

#define CAPS GST_STATIC_CAPS("video/quicktime")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

/* Offsets in the versions of boxes with times of 32 bits. */
enum { MOVIE_SCALE = 12, MOVIE_LENGTH = 16, TRACK_LENGTH = 20, MATRIX = 40, SIZE = 76 };
enum { MEDIA_SCALE = 12, EDIT_COUNT = 4, EDITS = 8, EDIT_SIZE = 12 };

/* The body of such a box, if it has `size` bytes at least. */
static guint8 *fields_of(const Mp4Box *parent, const gchar *path, guint size) {
  Mp4Box box;
  gboolean has_it = mp4_box_find(parent, path, &box) && box.body.size >= size;
  return has_it && box.body.data[0] == 0 ? (guint8 *)box.body.data : NULL;
}

static void turn(GstMp4Header *self, guint8 *header) {
  static const gint8 MATRICES[][4] = {{1, 0, 0, 1},  {0, 1, -1, 0}, {-1, 0, 0, -1}, {0, -1, 1, 0},
                                      {-1, 0, 0, 1}, {0, 1, 1, 0},  {1, 0, 0, -1},  {0, -1, -1, 0}};
  guint32 width = read_be(header + SIZE, 4), height = read_be(header + SIZE + 4, 4);
  for (guint i = 0; i < G_N_ELEMENTS(MATRICES); i++) {
    const gint8 *m = MATRICES[i];
    if (g_strcmp0(orientation_of_matrix(m[0], m[1], m[2], m[3]), self->orientation) != 0)
      continue;
    log_info(self, "Marking the video as %s", self->orientation);
    for (guint axis = 0; axis < 2; axis++) {
      guint8 *column = header + MATRIX + 4 * axis;
      mp4_set(column, (guint32)(m[axis] * 0x10000), 4);
      mp4_set(column + 12, (guint32)(m[2 + axis] * 0x10000), 4);
      /* This brings the picture back to the origin. */
      mp4_set(column + 24, m[axis] < 0 ? width : m[2 + axis] < 0 ? height : 0, 4);
    }
  }
}

/* Takes an edit list's first entry out, and leaves a free box in the room that it had. */
static void drop_first_edit(const Mp4Box *trak, guint8 *list) {
  Mp4Box edits;
  mp4_box_find(trak, "edts", &edits);
  guint8 *start = (guint8 *)edits.start, *end = start + edits.size - EDIT_SIZE;
  memmove(list + EDITS, list + EDITS + EDIT_SIZE, end - (list + EDITS));
  mp4_set(list + EDIT_COUNT, 1, 4);
  mp4_set(list - 8, read_be(list - 8, 4) - EDIT_SIZE, 4);
  mp4_set(start, edits.size - EDIT_SIZE, 4);
  memcpy(end, "\0\0\0\14free\0\0\0", EDIT_SIZE);
}

/* Has a track play `time` earlier: a picture that waits that long, or sound that starts at once. */
static void advance(const Mp4Box *trak, gboolean is_video, GstClockTime time, guint movie_scale) {
  guint8 *list = fields_of(trak, "edts/elst", EDITS + EDIT_SIZE);
  guint8 *media = fields_of(trak, "mdia/mdhd", MEDIA_SCALE + 4);
  guint8 *length = fields_of(trak, "tkhd", SIZE + 8) + TRACK_LENGTH;
  guint64 ticks = gst_util_uint64_scale_round(time, movie_scale, GST_SECOND);
  if (!list || !media || time == 0)
    return;
  guint64 count = read_be(list + EDIT_COUNT, 4), first = read_be(list + EDITS, 4);
  gboolean waits = count == 2 && fields_of(trak, "edts/elst", EDITS + 2 * EDIT_SIZE);
  if (waits && first > ticks + 1) {
    mp4_set(list + EDITS, first - ticks, 4);
  } else if (waits) {
    drop_first_edit(trak, list);
    ticks = first;
  } else if (!is_video && count == 1 && first > ticks) {
    mp4_set(list + EDITS, first - ticks, 4);
    mp4_set(list + EDITS + 4,
            gst_util_uint64_scale_round(time, read_be(media + MEDIA_SCALE, 4), GST_SECOND), 4);
  } else {
    return;
  }
  mp4_set(length, read_be(length, 4) - MIN(ticks, read_be(length, 4)), 4);
}

static void correct(GstMp4Header *self, const Mp4Box *moov) {
  guint8 *movie = fields_of(moov, "mvhd", MOVIE_LENGTH + 4);
  guint64 longest = 0;
  Mp4Box trak;
  for (GstByteReader boxes = moov->body; movie && mp4_box_next(&boxes, &trak);) {
    guint8 *header = mp4_box_is(&trak, "trak") ? fields_of(&trak, "tkhd", SIZE + 8) : NULL;
    if (!header)
      continue;
    gboolean is_video = read_be(header + SIZE, 4) > 0;
    if (is_video)
      turn(self, header);
    GstClockTime lead_in =
        lead_in_ask(GST_BASE_TRANSFORM_SINK_PAD(self), is_video ? MEDIA_VIDEO : MEDIA_AUDIO);
    log_info(self, "The %s was put off by %" GST_TIME_FORMAT, is_video ? "video" : "sound",
             GST_TIME_ARGS(lead_in));
    advance(&trak, is_video, lead_in, read_be(movie + MOVIE_SCALE, 4));
    longest = MAX(longest, read_be(header + TRACK_LENGTH, 4));
  }
  if (longest > 0)
    mp4_set(movie + MOVIE_LENGTH, longest, 4);
}

/* The muxer gives its index as one buffer. */
static GstFlowReturn generate_output(GstBaseTransform *base, GstBuffer **output) {
  GstBuffer *buffer = *output = g_steal_pointer(&base->queued_buf);
  if (!buffer || gst_buffer_get_size(buffer) < 8 || gst_buffer_memcmp(buffer, 4, "moov", 4) != 0)
    return GST_FLOW_OK;
  buffer = *output = gst_buffer_make_writable(buffer);
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READWRITE))
    return GST_FLOW_OK;
  GstByteReader reader = {.data = map.data, .size = map.size};
  Mp4Box moov;
  if (mp4_box_next(&reader, &moov) && moov.size == map.size)
    correct(GST_MP4_HEADER(base), &moov);
  gst_buffer_unmap(buffer, &map);
  return GST_FLOW_OK;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  property_set_string(&GST_MP4_HEADER(object)->orientation, value);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_string(value, GST_MP4_HEADER(object)->orientation);
}

static void finalize(GObject *object) {
  g_free(GST_MP4_HEADER(object)->orientation);
  G_OBJECT_CLASS(mp4_header_parent_class)->finalize(object);
}

static void mp4_header_class_init(GstMp4HeaderClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, 1,
      g_param_spec_string("orientation", "Orientation",
                          "How players are to turn the video, such as rotate-90", NULL,
                          PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "MP4 header", "Filter/Video",
                                        "Keeps the turn and the start of copied tracks", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->generate_output = generate_output;
}

static void mp4_header_init(G_GNUC_UNUSED GstMp4Header *self) {}
