/* nvmmdownload: takes frames out of NVMM memory, which is all that Jetson's decoder gives, by way
 * of nvvidconv. Other frames pass untouched, so it can follow a decodebin whatever that picks.
 *
 * Left to itself, nvvidconv forgets the colorimetry, and stretches the picture to any size that is
 * asked for further on. Here it is held to the size and the colours of its input.
 *
 *   gst-launch-1.0 filesrc location=a.mp4 ! decodebin ! nvmmdownload ! videoconvert ! autovideosink
 */
#include "nvmm_download.h"

#include "common/log.h"

#define NVMM "memory:NVMM"

struct _GstNvmmDownload {
  GstBin parent;
  GstPad *sinkpad;
  GstElement *filter;    /* leads to the source pad */
  GstElement *converter; /* before the filter while frames are in NVMM; streaming thread */
};

G_DEFINE_TYPE(GstNvmmDownload, nvmm_download, GST_TYPE_BIN)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw; video/x-raw(" NVMM ")"));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-raw"));
static GstStaticCaps nvmm_caps = GST_STATIC_CAPS("video/x-raw(" NVMM ")");

static void lead_into(GstNvmmDownload *self, GstElement *element) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
  gst_ghost_pad_set_target(GST_GHOST_PAD(self->sinkpad), pad);
}

static void remove_converter(GstNvmmDownload *self) {
  if (!self->converter)
    return;
  gst_element_set_state(self->converter, GST_STATE_NULL);
  gst_bin_remove(GST_BIN(self), g_steal_pointer(&self->converter));
  g_object_set(self->filter, "caps", NULL, NULL);
  lead_into(self, self->filter);
}

static gboolean add_converter(GstNvmmDownload *self) {
  self->converter = gst_element_factory_make("nvvidconv", NULL);
  if (!self->converter) {
    GST_ELEMENT_ERROR(self, CORE, MISSING_PLUGIN,
                      ("The decoder gives frames in NVMM memory, and nvvidconv, which reads that, "
                       "is not installed. Install nvidia-l4t-gstreamer."),
                      (NULL));
    return FALSE;
  }
  gst_bin_add(GST_BIN(self), self->converter);
  lead_into(self, self->converter);
  return gst_element_link_pads_full(self->converter, "src", self->filter, "sink",
                                    GST_PAD_LINK_CHECK_NOTHING) &&
         gst_element_sync_state_with_parent(self->converter);
}

/* The same video in ordinary memory. The converter gives no more than 8 bits there. */
static GstCaps *downloaded(GstNvmmDownload *self, const GstCaps *caps) {
  GstCaps *plain = gst_caps_copy(caps);
  gst_caps_set_features(plain, 0, NULL);
  g_autoptr(GstPad) pad = gst_element_get_static_pad(self->converter, "src");
  g_autoptr(GstCaps) possible = gst_pad_get_pad_template_caps(pad);
  if (!gst_caps_can_intersect(plain, possible))
    gst_caps_set_simple(plain, "format", G_TYPE_STRING, "NV12", NULL);
  return plain;
}

static gboolean is_nvmm(const GstCaps *caps) {
  return gst_caps_is_fixed(caps) &&
         gst_caps_features_contains(gst_caps_get_features(caps, 0), NVMM);
}

static gboolean prepare_for(GstNvmmDownload *self, const GstCaps *caps) {
  if (!is_nvmm(caps)) {
    log_info(self, "The frames are in ordinary memory, and pass untouched");
    remove_converter(self);
    return TRUE;
  }
  if (!self->converter && !add_converter(self))
    return FALSE;
  g_autoptr(GstCaps) plain = downloaded(self, caps);
  log_info(self, "Taking the frames out of NVMM memory, as %" GST_PTR_FORMAT, plain);
  g_object_set(self->filter, "caps", plain, NULL);
  return TRUE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *caps;
    gst_event_parse_caps(event, &caps);
    if (!prepare_for(GST_NVMM_DOWNLOAD(parent), caps)) {
      gst_event_unref(event);
      return FALSE;
    }
  }
  return gst_pad_event_default(pad, parent, event);
}

/* What downstream takes in ordinary memory, and anything in NVMM, whatever is inside just now. */
static GstCaps *taken(GstNvmmDownload *self, GstCaps *filter) {
  g_autoptr(GstPad) srcpad = gst_element_get_static_pad(GST_ELEMENT(self), "src");
  g_autoptr(GstCaps) plain = gst_pad_get_pad_template_caps(srcpad);
  g_autoptr(GstCaps) all =
      gst_caps_merge(gst_pad_peer_query_caps(srcpad, plain), gst_static_caps_get(&nvmm_caps));
  return filter ? gst_caps_intersect_full(filter, all, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer(&all);
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstCaps *asked;
  if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
    gst_query_parse_caps(query, &asked);
    g_autoptr(GstCaps) caps = taken(GST_NVMM_DOWNLOAD(parent), asked);
    gst_query_set_caps_result(query, caps);
  } else if (GST_QUERY_TYPE(query) == GST_QUERY_ACCEPT_CAPS) {
    /* This must put no question about caps downstream. One that reaches the videoflip of GStreamer
     * 1.18 between its caps and its tag leaves the first frame unturned. */
    gst_query_parse_accept_caps(query, &asked);
    g_autoptr(GstPad) srcpad = gst_element_get_static_pad(GST_ELEMENT(parent), "src");
    gst_query_set_accept_caps_result(query, is_nvmm(asked) ||
                                                gst_pad_peer_query_accept_caps(srcpad, asked));
  } else {
    return gst_pad_query_default(pad, parent, query);
  }
  return TRUE;
}

static void nvmm_download_class_init(GstNvmmDownloadClass *class) {
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "NVMM downloader", "Filter/Video",
                                        "Brings the frames of Jetson's decoder to ordinary memory",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
}

static GstPad *new_ghost(GstNvmmDownload *self, const gchar *name) {
  g_autoptr(GstPad) target = gst_element_get_static_pad(self->filter, name);
  return gst_ghost_pad_new_from_template(name, target,
                                         gst_element_get_pad_template(GST_ELEMENT(self), name));
}

static void nvmm_download_init(GstNvmmDownload *self) {
  self->filter = gst_element_factory_make("capsfilter", NULL);
  gst_bin_add(GST_BIN(self), self->filter);
  self->sinkpad = new_ghost(self, "sink");
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->sinkpad, sink_query);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), new_ghost(self, "src"));
}
