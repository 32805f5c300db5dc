#include "mending.h"

#include "decoding_times.h"
#include "first_segment.h"
#include "mp4_mending.h"
#include "open_start.h"
#include "orientation.h"
#include "sound/sound_mending.h"
#include "ts_mending.h"

#include <string.h>

#define ALPHA_KEY "gstpipe-alpha"

/* decodebin's GstAutoplugSelectResult, which is in no header. */
enum { AUTOPLUG_TRY = 0, AUTOPLUG_SKIP = 2 };

static gint on_autoplug_select(GObject *decoder, G_GNUC_UNUSED GstPad *pad,
                               G_GNUC_UNUSED GstCaps *caps, GstElementFactory *factory) {
  if (sound_avoids(factory))
    return AUTOPLUG_SKIP;
  gboolean needs_alpha = strstr(GST_OBJECT_NAME(factory), "alphadecodebin") != NULL;
  return needs_alpha && !g_object_get_data(decoder, ALPHA_KEY) ? AUTOPLUG_SKIP : AUTOPLUG_TRY;
}

/* A program stream times only some of its frames. For the others a decoder takes the decoding time,
 * which is wrong beside B-frames. With neither, it counts on from the frame before. */
static GstPadProbeReturn forget_decoding_time(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                              G_GNUC_UNUSED gpointer data) {
  info->data = gst_buffer_make_writable(info->data);
  GST_BUFFER_DTS(info->data) = GST_CLOCK_TIME_NONE;
  return GST_PAD_PROBE_OK;
}

static void mend_mpeg_times(GstElement *parser) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(parser, "src");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, forget_decoding_time, NULL, NULL);
}

/* From 1.26, alphacombine drops the frame that still waits when its alpha ends. A gap in the alpha
 * is taken only once that frame has gone. */
static GstPadProbeReturn wait_for_last_frame(GstPad *pad, GstPadProbeInfo *info,
                                             G_GNUC_UNUSED gpointer data) {
  if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS)
    gst_pad_send_event(pad, gst_event_new_gap(0, GST_CLOCK_TIME_NONE));
  return GST_PAD_PROBE_OK;
}

static void mend_alpha_end(GstElement *combiner) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(combiner, "alpha");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, wait_for_last_frame, NULL, NULL);
}

/* Jetson's decoder of video takes JPEG too. */
static gboolean decodes_pictures(GstElementFactory *factory) {
  return gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER |
                                                       GST_ELEMENT_FACTORY_TYPE_MEDIA_IMAGE) ||
         g_str_equal(GST_OBJECT_NAME(factory), "nvv4l2decoder");
}

/* An element gets each mend that names it, in this order. */
static const struct {
  const gchar *factory;
  void (*mend)(GstElement *element);
} MENDS[] = {
    {"qtdemux", mp4_mend},
    {"matroskademux", orientation_from_matroska},
    {"matroskademux", first_segment_from_zero},
    {"flvdemux", first_segment_from_decoding},
    {"tsdemux", ts_mend},
    {"mpegvideoparse", mend_mpeg_times},
    {"avdec_mpeg4", decoding_times_mend},
    {"avdec_h264", decoding_times_mend},
    {"avdec_h264", open_start_mend_h264},
    {"avdec_h265", open_start_mend_h265},
    {"alphacombine", mend_alpha_end},
};

static void on_element_added(G_GNUC_UNUSED GstBin *decoder, G_GNUC_UNUSED GstBin *parent,
                             GstElement *element) {
  GstElementFactory *factory = gst_element_get_factory(element);
  if (!factory)
    return;
  sound_mend(element);
  for (guint i = 0; i < G_N_ELEMENTS(MENDS); i++)
    if (g_str_equal(GST_OBJECT_NAME(factory), MENDS[i].factory))
      MENDS[i].mend(element);
  if (decodes_pictures(factory))
    orientation_from_exif(element);
}

void mending_attach(GstElement *decoder) {
  g_signal_connect(decoder, "autoplug-select", G_CALLBACK(on_autoplug_select), NULL);
  g_signal_connect(decoder, "deep-element-added", G_CALLBACK(on_element_added), NULL);
}

void mending_allow_alpha(GstElement *decoder, gboolean allowed) {
  g_object_set_data(G_OBJECT(decoder), ALPHA_KEY, GINT_TO_POINTER(allowed));
}
