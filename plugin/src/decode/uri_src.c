/* mediaurisrc: what mediadecodebin is to decodebin, for uridecodebin.
 *
 *   gst-launch-1.0 mediaurisrc uri=file:///film.mkv ! videoconvert ! autovideosink
 */
#include "uri_src.h"

#include "common/properties.h"
#include "decoder.h"

typedef GstMediaDecoder GstMediaUriSrc;
typedef GstMediaDecoderClass GstMediaUriSrcClass;

G_DEFINE_TYPE(GstMediaUriSrc, media_uri_src, media_decoder_get_type())

enum { PROP_URI = 1 };

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)object;
  if (self->decoder)
    g_object_set_property(G_OBJECT(self->decoder), "uri", value);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaUriSrc *self = (GstMediaUriSrc *)object;
  if (self->decoder)
    g_object_get_property(G_OBJECT(self->decoder), "uri", value);
}

static void media_uri_src_class_init(GstMediaUriSrcClass *class) {
  G_OBJECT_CLASS(class)->set_property = set_property;
  G_OBJECT_CLASS(class)->get_property = get_property;
  g_object_class_install_property(
      G_OBJECT_CLASS(class), PROP_URI,
      g_param_spec_string("uri", "URI", "The media to decode", NULL, PROPERTY_WHILE_STOPPED));
  gst_element_class_set_static_metadata(
      GST_ELEMENT_CLASS(class), "Media URI decoder", "Generic/Bin/Decoder",
      "Decodes all of the video at a URI, and one audio track", "gstpipe");
}

static void media_uri_src_init(GstMediaUriSrc *self) {
  media_decoder_wrap(self, "uridecodebin");
}
