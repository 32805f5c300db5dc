/* A stand-in for v4l2src, which fails after ten frames as that does when it is unplugged,
 * or with CAMERA_STALLS in the environment gives no more. */
#include <gst/base/gstpushsrc.h>

#define PACKAGE "gstpipe"
#define FRAME_BYTES (64 * 48 * 3 / 2)
#define FRAME_TIME (GST_SECOND / 25)

typedef struct {
  GstPushSrc parent;
  guint count;
  gint is_woken;
} LooseCamera;
typedef GstPushSrcClass LooseCameraClass;

G_DEFINE_TYPE(LooseCamera, loose_camera, GST_TYPE_PUSH_SRC)

static GstStaticPadTemplate TEMPLATE = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS,
    GST_STATIC_CAPS("video/x-raw,format=I420,width=64,height=48,framerate=25/1"));

static GstFlowReturn create(GstPushSrc *source, GstBuffer **frame) {
  LooseCamera *self = (LooseCamera *)source;
  while (self->count == 10 && g_getenv("CAMERA_STALLS")) {
    if (g_atomic_int_get(&self->is_woken))
      return GST_FLOW_FLUSHING;
    g_usleep(1000);
  }
  if (self->count == 10) {
    GST_ELEMENT_ERROR(self, RESOURCE, READ, ("No such device."), (NULL));
    return GST_FLOW_ERROR;
  }
  *frame = gst_buffer_new_wrapped(g_malloc0(FRAME_BYTES), FRAME_BYTES);
  GST_BUFFER_PTS(*frame) = self->count++ * FRAME_TIME;
  GST_BUFFER_DURATION(*frame) = FRAME_TIME;
  return GST_FLOW_OK;
}

static gboolean unlock(GstBaseSrc *source) {
  g_atomic_int_set(&((LooseCamera *)source)->is_woken, TRUE);
  return TRUE;
}

static gboolean unlock_stop(GstBaseSrc *source) {
  g_atomic_int_set(&((LooseCamera *)source)->is_woken, FALSE);
  return TRUE;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {}

static void loose_camera_class_init(LooseCameraClass *class) {
  G_OBJECT_CLASS(class)->set_property = set_property;
  g_object_class_install_property(G_OBJECT_CLASS(class), 1,
                                  g_param_spec_string("device", "", "", NULL, G_PARAM_WRITABLE));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Loose", "Source/Video", "Fails", "test");
  gst_element_class_add_static_pad_template(element, &TEMPLATE);
  class->create = create;
  GST_BASE_SRC_CLASS(class)->unlock = unlock;
  GST_BASE_SRC_CLASS(class)->unlock_stop = unlock_stop;
}

static void loose_camera_init(LooseCamera *self) {
  gst_base_src_set_live(GST_BASE_SRC(self), TRUE);
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

static gboolean plugin_init(GstPlugin *plugin) {
  return gst_element_register(plugin, "v4l2src", GST_RANK_NONE, loose_camera_get_type());
}

GST_PLUGIN_DEFINE(1, 14, loose, "A loose camera", plugin_init, "1", "MIT/X11", PACKAGE, PACKAGE)
