/* m4aedit: corrects the edit list that mp4mux writes for one track of sound, so that players leave
 * out what the encoder added at both ends. A sampletimer upstream says how much that is.
 *
 *   gst-launch-1.0 audiotestsrc num-buffers=100 ! sampletimer ! avenc_aac ! mp4mux \
 *     ! m4aedit delay=1024 ! filesink location=a.m4a
 */
#include "m4a_edit.h"

#include "common/bytes.h"
#include "common/log.h"
#include "common/properties.h"
#include "sinks/mp4/mp4_box.h"
#include "sound/extent.h"

struct _GstM4aEdit {
  GstBaseTransform parent;
  guint delay; /* it changes only while stopped */
};

G_DEFINE_TYPE(GstM4aEdit, m4a_edit, GST_TYPE_BASE_TRANSFORM)

#define CAPS GST_STATIC_CAPS("video/quicktime")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

/* The four bytes at an offset in a box, which must be the version with times of 32 bits. */
static guint8 *field_of(const Mp4Box *moov, const gchar *path, guint offset) {
  Mp4Box box;
  gboolean has_it = mp4_box_find(moov, path, &box) && box.body.size >= offset + 4;
  return has_it && box.body.data[0] == 0 ? (guint8 *)box.body.data + offset : NULL;
}

/* The movie takes the time scale of its track, so that its length is exact. */
static void edit(GstM4aEdit *self, const Mp4Box *moov, Extent extent) {
  guint8 *movie_scale = field_of(moov, "mvhd", 12), *movie_length = field_of(moov, "mvhd", 16);
  guint8 *scale = field_of(moov, "trak/mdia/mdhd", 12), *length = field_of(moov, "trak/tkhd", 20);
  guint8 *start = field_of(moov, "trak/edts/elst", 12);
  if (!movie_length || !scale || !length || !start || read_be(start - 8, 4) != 1)
    return;
  guint rate = read_be(scale, 4);
  guint64 heard = gst_util_uint64_scale_round(extent.length, rate, GST_SECOND);
  guint64 skipped = self->delay + gst_util_uint64_scale_round(extent.skip, rate, GST_SECOND);
  if (heard == 0 || heard > G_MAXUINT32)
    return;
  log_info(self, "Playing %" G_GUINT64_FORMAT " samples from %" G_GUINT64_FORMAT, heard, skipped);
  mp4_set(movie_scale, rate, 4);
  mp4_set(movie_length, heard, 4);
  mp4_set(length, heard, 4);
  mp4_set(start - 4, heard, 4);
  mp4_set(start, skipped, 4);
}

/* The muxer gives its index as one buffer. */
static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *buffer) {
  Extent extent;
  GstMapInfo map;
  if (gst_buffer_get_size(buffer) < 8 || gst_buffer_memcmp(buffer, 4, "moov", 4) != 0 ||
      !extent_ask(base->sinkpad, &extent) || !gst_buffer_map(buffer, &map, GST_MAP_READWRITE))
    return GST_FLOW_OK;
  GstByteReader reader = {.data = map.data, .size = map.size};
  Mp4Box moov;
  if (mp4_box_next(&reader, &moov))
    edit(GST_M4A_EDIT(base), &moov, extent);
  gst_buffer_unmap(buffer, &map);
  return GST_FLOW_OK;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_M4A_EDIT(object)->delay = g_value_get_uint(value);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_uint(value, GST_M4A_EDIT(object)->delay);
}

static void m4a_edit_class_init(GstM4aEditClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, 1,
      g_param_spec_uint("delay", "Delay", "Samples that the encoder puts before the sound", 0,
                        G_MAXUINT16, 0, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "M4A edit list", "Filter/Audio",
                                        "Has players leave out what an encoder added", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->transform_ip = transform_ip;
}

static void m4a_edit_init(G_GNUC_UNUSED GstM4aEdit *self) {}
