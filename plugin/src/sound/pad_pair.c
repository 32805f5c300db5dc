#include "pad_pair.h"

static GstIterator *internal_links(GstPad *pad, G_GNUC_UNUSED GstObject *parent) {
  PadPair *pair = GST_PAD_ELEMENT_PRIVATE(pad);
  g_auto(GValue) other = G_VALUE_INIT;
  g_value_init(&other, GST_TYPE_PAD);
  g_value_set_object(&other, pad == pair->sink ? pair->src : pair->sink);
  return gst_iterator_new_single(GST_TYPE_PAD, &other);
}

static GstPad *add_pad(PadPair *pair, GstElement *element, GstStaticPadTemplate *template) {
  GstPad *pad = gst_pad_new_from_static_template(template, template->name_template);
  gst_pad_set_element_private(pad, pair);
  gst_pad_set_iterate_internal_links_function(pad, internal_links);
  GST_PAD_SET_PROXY_CAPS(pad);
  GST_PAD_SET_PROXY_ALLOCATION(pad);
  gst_element_add_pad(element, pad);
  return pad;
}

void pad_pair_add(PadPair *pair, gpointer element, GstStaticPadTemplate templates[2]) {
  pair->sink = add_pad(pair, element, &templates[0]);
  pair->src = add_pad(pair, element, &templates[1]);
}
