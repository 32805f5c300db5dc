/* The plugin of stand-ins. It has those that the variable STAND_INS lists, parted by commas. */
#include "stand_ins.h"

#define PACKAGE "standins"

void add_templates(GstElementClass *class, const gchar *sink, const gchar *src) {
  g_autoptr(GstCaps) takes = gst_caps_from_string(sink), gives = gst_caps_from_string(src);
  gst_element_class_add_pad_template(
      class, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, takes));
  gst_element_class_add_pad_template(
      class, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, gives));
}

GstElement *filter_new(const gchar *caps) {
  GstElement *filter = gst_element_factory_make("capsfilter", NULL);
  gst_util_set_object_arg(G_OBJECT(filter), "caps", caps);
  return filter;
}

static void expose(GstElement *bin, GstElement *child, const gchar *name) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(child, name);
  gst_element_add_pad(
      bin, gst_ghost_pad_new_from_template(name, pad, gst_element_get_pad_template(bin, name)));
}

void wrap(GstElement *bin, GstElement **children) {
  guint count = 0;
  for (; children[count]; count++) {
    gst_bin_add(GST_BIN(bin), children[count]);
    if (count > 0)
      gst_element_link_pads_full(children[count - 1], "src", children[count], "sink",
                                 GST_PAD_LINK_CHECK_NOTHING);
  }
  expose(bin, children[0], "sink");
  expose(bin, children[count - 1], "src");
}

static gboolean plugin_init(GstPlugin *plugin) {
  g_auto(GStrv) names = g_strsplit(g_getenv("STAND_INS") ?: "", ",", -1);
  gboolean done = TRUE;
  for (gchar **name = names; *name; name++) {
    if (g_str_equal(*name, "nvv4l2decoder"))
      done &= gst_element_register(plugin, *name, GST_RANK_PRIMARY + 11, decoder_get_type());
    else if (g_str_equal(*name, "nvvidconv"))
      done &= gst_element_register(plugin, *name, GST_RANK_NONE, converter_get_type());
    else
      done &= gst_element_register(plugin, *name, GST_RANK_NONE, encoder_type(*name));
  }
  return done;
}

GST_PLUGIN_DEFINE(1, 14, standins, "Stand-ins for hardware", plugin_init, "1", "MIT/X11", PACKAGE,
                  PACKAGE)
