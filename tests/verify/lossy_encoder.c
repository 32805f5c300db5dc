/* lossyenc: an H.264 encoder that drops frames and says nothing, as a faulty driver might. */
#include <gst/gst.h>

#define PACKAGE "lossy"

G_DECLARE_FINAL_TYPE(LossyEnc, lossy_enc, LOSSY, ENC, GstBin)

struct _LossyEnc {
  GstBin parent;
};

G_DEFINE_TYPE(LossyEnc, lossy_enc, GST_TYPE_BIN)

static GstStaticPadTemplate TEMPLATES[] = {
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw")),
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-h264")),
};

static GstPadProbeReturn drop_one(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                  G_GNUC_UNUSED gpointer data) {
  return GST_BUFFER_OFFSET(info->data) == 7 ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static void lossy_enc_class_init(LossyEncClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Lossy", "Encoder/Video", "Drops a frame", "test");
  for (int i = 0; i < 2; i++)
    gst_element_class_add_static_pad_template(element, &TEMPLATES[i]);
}

static void lossy_enc_init(LossyEnc *self) {
  GstElement *encoder = gst_element_factory_make("x264enc", NULL);
  gst_bin_add(GST_BIN(self), encoder);
  for (int i = 0; i < 2; i++) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(encoder, TEMPLATES[i].name_template);
    if (GST_PAD_IS_SINK(pad))
      gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, drop_one, NULL, NULL);
    gst_element_add_pad(GST_ELEMENT(self), gst_ghost_pad_new(TEMPLATES[i].name_template, pad));
  }
}

static gboolean plugin_init(GstPlugin *plugin) {
  return gst_element_register(plugin, "lossyenc", GST_RANK_NONE, lossy_enc_get_type());
}

GST_PLUGIN_DEFINE(1, 14, lossy, "A faulty encoder", plugin_init, "1", "MIT/X11", PACKAGE, PACKAGE)
