/* The hardware encoders, each around x264enc or x265enc. They differ in their properties, the sizes
 * that they take, and what they do when asked for a keyframe. */
#include "stand_ins.h"

#include <gst/video/video.h>
#include <string.h>

typedef enum { JETSON, VA, VAAPI, V4L2 } Family;

enum { BITRATE = 1, GROUP, RATE_CONTROL, CONTROLS, IGNORED };
enum { CQP, CBR };

typedef struct {
  GstBinClass parent;
  Family family;
  gboolean h265;
} EncoderClass;

typedef struct {
  GstBin parent;
  GstElement *inner;
  guint kilobits, group;
  gint rate_control;
} Encoder;

static EncoderClass *class_of(Encoder *self) {
  return (EncoderClass *)G_OBJECT_GET_CLASS(self);
}

static gboolean is_since(guint minor, guint micro) {
  guint version[4];
  gst_version(&version[0], &version[1], &version[2], &version[3]);
  return version[1] > minor || (version[1] == minor && version[2] >= micro);
}

static gboolean heeds_requests(const EncoderClass *class) {
  return class->family == VA      ? is_since(24, 4)
         : class->family == V4L2  ? is_since(22, 4)
         : class->family == VAAPI ? !class->h265
                                  : FALSE;
}

/* x264 makes a change of picture an I picture that is no IDR, which is what old vah264enc answers
 * the request at that change with. */
static void configure(Encoder *self) {
  const EncoderClass *class = class_of(self);
  gboolean fixed = class->family == VAAPI && self->rate_control == CQP;
  gboolean false_keys = class->family == VA && !class->h265 && !heeds_requests(class);
  g_autofree gchar *options =
      g_strdup_printf("%s:scenecut=%d:min-keyint=%u",
                      class->h265 ? "log-level=none:open-gop=0:pools=1" : "threads=1",
                      false_keys ? 40 : 0, self->group);
  g_object_set(self->inner, "option-string", options, "key-int-max", self->group, NULL);
  gst_util_set_object_arg(G_OBJECT(self->inner), "tune", "zerolatency");
  gst_util_set_object_arg(G_OBJECT(self->inner), "speed-preset", "superfast");
  if (!fixed)
    g_object_set(self->inner, "bitrate", self->kilobits, NULL);
  else if (class->h265)
    g_object_set(self->inner, "qp", 26, NULL);
  else
    g_object_set(self->inner, "pass", 4, "quantizer", 26, NULL);
}

/* Why the hardware would not start with this video, or NULL. Its pads do not tell. */
static const gchar *refusal(Encoder *self, const GstVideoInfo *info) {
  Family family = class_of(self)->family;
  if (MAX(info->width, info->height) > (family == V4L2 ? 1920 : 4096))
    return "The frames are too large";
  if (family != V4L2)
    return NULL;
  g_autoptr(GstPad) pad = gst_element_get_static_pad(GST_ELEMENT(self), "src");
  g_autoptr(GstCaps) wanted = gst_pad_peer_query_caps(pad, NULL);
  const gchar *named = gst_structure_get_string(gst_caps_get_structure(wanted, 0), "level");
  gdouble level = g_ascii_strtod(named ?: "1", NULL);
  gdouble macroblocks = ((info->width + 15) / 16) * ((info->height + 15) / 16);
  gdouble most = level > 4.25 ? 0 : level > 4.15 ? 522240 : level >= 4 ? 245760 : 1485;
  return macroblocks * info->fps_n > most * info->fps_d ? "The level does not fit" : NULL;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  Encoder *self = (Encoder *)parent;
  const gchar *refused = NULL;
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *caps;
    GstVideoInfo info;
    gst_event_parse_caps(event, &caps);
    gst_video_info_from_caps(&info, caps);
    refused = refusal(self, &info);
  }
  if (refused)
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("%s", refused), (NULL));
  else if (heeds_requests(class_of(self)) || !gst_video_event_is_force_key_unit(event))
    return gst_pad_event_default(pad, parent, event);
  gst_event_unref(event);
  return !refused;
}

static void force_idr(Encoder *self) {
  gst_pad_send_event(self->inner->sinkpads->data,
                     gst_video_event_new_downstream_force_key_unit(
                         GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, TRUE, 0));
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  Encoder *self = (Encoder *)object;
  if (id == BITRATE)
    self->kilobits = g_value_get_uint(value) / (class_of(self)->family == JETSON ? 1000 : 1);
  else if (id == GROUP)
    self->group = g_value_get_uint(value);
  else if (id == RATE_CONTROL)
    self->rate_control = g_value_get_enum(value);
  else if (id == CONTROLS)
    gst_structure_get_int(g_value_get_boxed(value), "h264_i_frame_period", (gint *)&self->group);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  if (change == GST_STATE_CHANGE_NULL_TO_READY)
    configure((Encoder *)element);
  return GST_ELEMENT_CLASS(g_type_class_peek(GST_TYPE_BIN))->change_state(element, change);
}

static void add_number(gpointer class, guint id, const gchar *name) {
  g_object_class_install_property(
      class, id, g_param_spec_uint(name, name, name, 0, G_MAXUINT, 0, G_PARAM_WRITABLE));
}

static void add_flag(gpointer class, const gchar *name) {
  g_object_class_install_property(class, IGNORED,
                                  g_param_spec_boolean(name, name, name, FALSE, G_PARAM_WRITABLE));
}

static void add_properties(gpointer class, Family family) {
  static const GEnumValue modes[] = {{CQP, "cqp", "cqp"}, {CBR, "cbr", "cbr"}, {0, NULL, NULL}};
  if (family == V4L2) {
    g_object_class_install_property(
        class, CONTROLS,
        g_param_spec_boxed("extra-controls", "", "", GST_TYPE_STRUCTURE, G_PARAM_WRITABLE));
    return;
  }
  add_number(class, BITRATE, "bitrate");
  add_number(class, GROUP,
             family == JETSON ? "idrinterval"
             : family == VA   ? "key-int-max"
                              : "keyframe-period");
  if (family == JETSON) {
    add_number(class, IGNORED, "iframeinterval");
    add_flag(class, "insert-sps-pps");
    add_flag(class, "insert-vui");
    g_signal_new_class_handler("force-IDR", G_TYPE_FROM_CLASS(class),
                               G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK(force_idr), NULL,
                               NULL, NULL, G_TYPE_NONE, 0);
    return;
  }
  GType type = g_type_from_name("StandInRate") ?: g_enum_register_static("StandInRate", modes);
  g_object_class_install_property(
      class, RATE_CONTROL, g_param_spec_enum("rate-control", "", "", type, CQP, G_PARAM_WRITABLE));
}

static void class_init(gpointer pointer, G_GNUC_UNUSED gpointer data) {
  EncoderClass *class = pointer;
  const gchar *name = G_OBJECT_CLASS_NAME(class);
  class->h265 = strstr(name, "h265") != NULL;
  class->family = g_str_has_prefix(name, "nvv4l2")  ? JETSON
                  : g_str_has_prefix(name, "vaapi") ? VAAPI
                  : g_str_has_prefix(name, "va")    ? VA
                                                    : V4L2;
  G_OBJECT_CLASS(class)->set_property = set_property;
  add_properties(class, class->family);
  GST_ELEMENT_CLASS(class)->change_state = change_state;
  gst_element_class_set_static_metadata(pointer, "Stand-in", "Codec/Encoder/Video", "Encodes",
                                        "test");
  add_templates(pointer, class->family == JETSON ? NVMM : "video/x-raw",
                class->h265 ? "video/x-h265,stream-format=byte-stream,alignment=au"
                            : "video/x-h264,stream-format=byte-stream,alignment=au");
}

static void init(GTypeInstance *instance, gpointer pointer) {
  Encoder *self = (Encoder *)instance;
  const EncoderClass *class = pointer;
  self->kilobits = 2000;
  self->group = 30;
  self->inner = gst_element_factory_make(class->h265 ? "x265enc" : "x264enc", NULL);
  wrap(GST_ELEMENT(self),
       (GstElement *[]){filter_new(class->family == JETSON ? NVMM : "video/x-raw"),
                        memory_changer_new(), filter_new("video/x-raw,format=I420"), self->inner,
                        filter_new(class->h265 ? "video/x-h265,profile=main"
                                               : "video/x-h264,stream-format=byte-stream"),
                        NULL});
  gst_pad_set_event_function(GST_ELEMENT(self)->sinkpads->data, sink_event);
}

GType encoder_type(const gchar *name) {
  return g_type_from_name(name)
             ?: g_type_register_static_simple(GST_TYPE_BIN, name, sizeof(EncoderClass), class_init,
                                              sizeof(Encoder), init, 0);
}
