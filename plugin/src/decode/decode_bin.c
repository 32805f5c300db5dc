/* mediadecodebin: decodebin, with the faults of its demuxers mended, and with one audio track: the
 * default one, or the one that is asked for. `start` and `end` cut out a part, and `gives` can
 * leave either track undecoded.
 *
 *   gst-launch-1.0 filesrc location=film.mkv ! mediadecodebin name=d audio-track=fr \
 *     ! videoconvert ! autovideosink d. ! audioconvert ! autoaudiosink
 */
#include "decode_bin.h"

#include "common/properties.h"
#include "decoder.h"

typedef struct {
  GstMediaDecoder parent;
  gint seeks, sndfile; /* atomic */
} GstMediaDecodeBin;

typedef GstMediaDecoderClass GstMediaDecodeBinClass;

G_DEFINE_TYPE(GstMediaDecodeBin, media_decode_bin, media_decoder_get_type())

enum { PROP_SEEKS = 1, PROP_SNDFILE };

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaDecodeBin *self = (GstMediaDecodeBin *)object;
  gboolean on = g_value_get_boolean(value);
  g_atomic_int_set(id == PROP_SEEKS ? &self->seeks : &self->sndfile, on);
  if (id == PROP_SNDFILE && self->parent.decoder) {
    /* Only sfdec takes this type, and it then goes by what is in the file. */
    g_autoptr(GstCaps) caps = gst_caps_new_empty_simple("audio/x-paris");
    g_object_set(self->parent.decoder, "sink-caps", on ? caps : NULL, NULL);
  }
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaDecodeBin *self = (GstMediaDecodeBin *)object;
  g_value_set_boolean(value, g_atomic_int_get(id == PROP_SEEKS ? &self->seeks : &self->sndfile));
}

static GstPadProbeReturn hide_file(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                   gpointer data) {
  GstQueryType type = GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info));
  gboolean asks =
      type == GST_QUERY_SCHEDULING || type == GST_QUERY_SEEKING || type == GST_QUERY_DURATION;
  return asks && !g_atomic_int_get(&((GstMediaDecodeBin *)data)->seeks) ? GST_PAD_PROBE_DROP
                                                                        : GST_PAD_PROBE_OK;
}

static void media_decode_bin_class_init(GstMediaDecodeBinClass *class) {
  G_OBJECT_CLASS(class)->set_property = set_property;
  G_OBJECT_CLASS(class)->get_property = get_property;
  g_object_class_install_property(
      G_OBJECT_CLASS(class), PROP_SEEKS,
      g_param_spec_boolean("seeks", "Seeks",
                           "Move about in a file. Otherwise it is read as a broadcast is, which "
                           "chained Ogg needs",
                           TRUE, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      G_OBJECT_CLASS(class), PROP_SNDFILE,
      g_param_spec_boolean(
          "sndfile", "libsndfile",
          "Read a file of sound with libsndfile, which CAF and compressed AIFF-C need", FALSE,
          PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Media decoder", "Generic/Bin/Decoder",
                                        "Decodes all of a file's video, and one audio track",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
}

static void media_decode_bin_init(GstMediaDecodeBin *self) {
  media_decoder_wrap(&self->parent, "decodebin");
  GstElement *decoder = self->parent.decoder;
  g_autoptr(GstPadTemplate) template =
      gst_object_ref_sink(gst_static_pad_template_get(&sink_template));
  GstPad *ghost = gst_ghost_pad_new_no_target_from_template("sink", template);
  g_autoptr(GstPad) pad = decoder ? gst_element_get_static_pad(decoder, "sink") : NULL;
  gst_ghost_pad_set_target(GST_GHOST_PAD(ghost), pad);
  self->seeks = TRUE;
  gst_pad_add_probe(ghost, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM, hide_file, self, NULL);
  gst_element_add_pad(GST_ELEMENT(self), ghost);
}
