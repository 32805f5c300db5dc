/* h264filler pads H.264 to a constant bit rate with filler data, which decoders skip. An encoder
 * can pad only the frames that it sees, and those of a still are written behind it.
 *
 *   gst-launch-1.0 videotestsrc is-live=true ! x264enc tune=zerolatency bitrate=2500 ! h264parse \
 *     ! h264filler bitrate=2500 ! retrysink uri=rtmp://127.0.0.1/live/key
 */
#include "h264_filler.h"

#include "common/log.h"
#include "common/properties.h"

#include <string.h>

enum { FILLER_UNIT = 12, STOP_BIT = 0x80, LENGTH_SIZE_AT = 4 };
/* What frames have taken beyond the rate is made up for by later ones, for up to this long. */
#define LONGEST_DEBT (2 * GST_SECOND)
/* A longer gap is an outage, and no burst follows it. */
#define LONGEST_STEP (2 * GST_SECOND)

struct _GstH264Filler {
  GstBaseTransform parent;
  guint bitrate; /* it changes only while stopped */
  /* Streaming thread. */
  guint length_size;
  GstClockTime end; /* of the last frame, in decoding time */
  gdouble room;     /* bytes that the rate allows and that were not sent */
};

G_DEFINE_TYPE(GstH264Filler, h264_filler, GST_TYPE_BASE_TRANSFORM)

#define CAPS GST_STATIC_CAPS("video/x-h264,stream-format=avc,alignment=au")

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS);

static gboolean set_caps(GstBaseTransform *base, GstCaps *caps, G_GNUC_UNUSED GstCaps *same) {
  GstH264Filler *self = GST_H264_FILLER(base);
  const GValue *header = gst_structure_get_value(gst_caps_get_structure(caps, 0), "codec_data");
  guint8 byte = 3;
  if (header && GST_VALUE_HOLDS_BUFFER(header))
    gst_buffer_extract(gst_value_get_buffer(header), LENGTH_SIZE_AT, &byte, 1);
  self->length_size = (byte & 3) + 1;
  log_info(self, "Padding to %u kbit/s", self->bitrate);
  return TRUE;
}

static gdouble bytes_in(const GstH264Filler *self, GstClockTime time) {
  return self->bitrate * 125.0 * time / GST_SECOND;
}

/* The time that a packet adds to the stream. */
static GstClockTime step_of(GstH264Filler *self, GstBuffer *packet) {
  GstClockTime time = GST_BUFFER_DTS_OR_PTS(packet), last = self->end;
  GstClockTime length = GST_BUFFER_DURATION_IS_VALID(packet) ? GST_BUFFER_DURATION(packet) : 0;
  if (!GST_CLOCK_TIME_IS_VALID(time))
    return length;
  self->end = time + length;
  gboolean follows = GST_CLOCK_TIME_IS_VALID(last) && time < last + LONGEST_STEP;
  return follows ? self->end - MIN(last, self->end) : length;
}

static GstFlowReturn transform_ip(GstBaseTransform *base, GstBuffer *packet) {
  GstH264Filler *self = GST_H264_FILLER(base);
  self->room += bytes_in(self, step_of(self, packet)) - gst_buffer_get_size(packet);
  self->room = MAX(self->room, -bytes_in(self, LONGEST_DEBT));
  guint prefix = self->length_size;
  if (self->room < prefix + 2)
    return GST_FLOW_OK;
  gsize size = MIN((guint64)self->room - prefix, (1ull << 8 * prefix) - 1);
  guint8 *unit = memset(g_malloc(prefix + size), 0xff, prefix + size);
  for (guint i = 0; i < prefix; i++)
    unit[i] = size >> 8 * (prefix - 1 - i);
  unit[prefix] = FILLER_UNIT;
  unit[prefix + size - 1] = STOP_BIT;
  size += prefix;
  gst_buffer_append_memory(packet, gst_memory_new_wrapped(0, unit, size, 0, size, unit, g_free));
  self->room -= size;
  return GST_FLOW_OK;
}

static gboolean start(GstBaseTransform *base) {
  GST_H264_FILLER(base)->end = GST_CLOCK_TIME_NONE;
  GST_H264_FILLER(base)->room = 0;
  return TRUE;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_H264_FILLER(object)->bitrate = g_value_get_uint(value);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_uint(value, GST_H264_FILLER(object)->bitrate);
}

static void h264_filler_class_init(GstH264FillerClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(object, 1,
                                  g_param_spec_uint("bitrate", "Bitrate",
                                                    "Kilobits a second to pad the stream to", 0,
                                                    1000000, 0, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "H.264 filler", "Filter/Video",
                                        "Pads H.264 to a constant bit rate", "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  GST_BASE_TRANSFORM_CLASS(class)->set_caps = set_caps;
  GST_BASE_TRANSFORM_CLASS(class)->transform_ip = transform_ip;
  GST_BASE_TRANSFORM_CLASS(class)->start = start;
}

static void h264_filler_init(G_GNUC_UNUSED GstH264Filler *self) {}
