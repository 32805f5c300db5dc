#include "rtsp_viewer.h"

#include "common/release.h"

#include <gst/base/gstbasesink.h>

#define SETTINGS "gstpipe-settings"

/* A keyframe sent at the speed of memory overflows a receiver's socket, which Linux caps at about
 * 200 kB. A pause after each burst holds UDP to about 65 Mbit/s. */
#define UDP_BURST_BYTES (32 << 10)
#define UDP_BURST_INTERVAL (4 * G_TIME_SPAN_MILLISECOND)

typedef struct {
  const RtspLibrary *rtsp;
  GstpipeBroadcast *broadcast;
  gint64 first_timestamp;
} Settings;

typedef struct {
  GstpipeBroadcast *broadcast;
  Tap *tap;
} Viewer;

typedef struct {
  gint64 began;
  gsize bytes;
} Burst;

/* The pad owns it, and lives as long as the media. */
typedef struct {
  GstPad *pad;
  gulong probe;  /* the server's thread */
  guint packets; /* the streaming thread */
} Hold;

static void free_settings(gpointer data) {
  g_object_unref(((Settings *)data)->broadcast);
  g_free(data);
}

static void free_viewer(gpointer data) {
  Viewer *viewer = data;
  broadcast_detach(viewer->broadcast, viewer->tap);
  g_object_unref(viewer->broadcast);
  g_free(viewer);
}

static GstElement *create_element(GObject *factory, G_GNUC_UNUSED gconstpointer url) {
  /* The payloader's own config-interval repeats the headers between the slices of one picture,
   * which ffmpeg takes for two broken ones. */
  static const char *const PAYLOADERS[MEDIA_KINDS] = {"h264parse config-interval=-1 ! rtph264pay",
                                                      "rtpmp4gpay"};
  const Settings *settings = g_object_get_data(factory, SETTINGS);
  g_autoptr(GString) launch = g_string_new(NULL);
  guint streams = 0;
  for (MediaKind track = 0; track < MEDIA_KINDS; track++) {
    if (!broadcast_expects(settings->broadcast, track))
      continue;
    g_string_append_printf(launch, "appsrc name=%s is-live=true ! %s name=pay%u pt=%u ",
                           media_kind_name(track), PAYLOADERS[track], streams++, 96 + track);
    if (settings->first_timestamp >= 0)
      g_string_append_printf(launch, "timestamp-offset=%u ", (guint)settings->first_timestamp);
  }
  GstElement *bin = gst_parse_launch_full(
      launch->str, NULL, GST_PARSE_FLAG_PLACE_IN_BIN | GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  if (!bin)
    return NULL;
  Viewer *viewer = g_new(Viewer, 1);
  *viewer = (Viewer){g_object_ref(settings->broadcast),
                     broadcast_attach(settings->broadcast, GST_BIN(bin))};
  g_object_set_data_full(G_OBJECT(bin), "gstpipe-viewer", viewer, free_viewer);
  return bin;
}

static GstPadProbeReturn pace_udp(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Burst *burst = data;
  if (info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST) {
    GstBufferList *list = GST_PAD_PROBE_INFO_BUFFER_LIST(info);
    GstFlowReturn flow = GST_FLOW_OK;
    for (guint i = 0; i < gst_buffer_list_length(list) && flow == GST_FLOW_OK; i++)
      flow = gst_pad_chain(pad, gst_buffer_ref(gst_buffer_list_get(list, i)));
    gst_buffer_list_unref(list);
    GST_PAD_PROBE_INFO_FLOW_RETURN(info) = flow;
    return GST_PAD_PROBE_HANDLED;
  }
  burst->bytes += gst_buffer_get_size(GST_PAD_PROBE_INFO_BUFFER(info));
  if (burst->bytes >= UDP_BURST_BYTES) {
    gint64 early = burst->began + UDP_BURST_INTERVAL - g_get_monotonic_time();
    if (early > 0)
      g_usleep(early);
    *burst = (Burst){g_get_monotonic_time(), 0};
  }
  return GST_PAD_PROBE_OK;
}

/* The broadcast is paced already, and what it kept must go out at once. */
static void on_element_added(G_GNUC_UNUSED GstBin *pipeline, GstElement *element,
                             G_GNUC_UNUSED gpointer data) {
  if (!GST_IS_BASE_SINK(element))
    return;
  gst_base_sink_set_sync(GST_BASE_SINK(element), FALSE);
  if (g_str_has_suffix(G_OBJECT_TYPE_NAME(element), "UDPSink"))
    gst_pad_add_probe(GST_BASE_SINK_PAD(element),
                      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST, pace_udp,
                      g_new0(Burst, 1), g_free);
}

/* In 1.22 the library frees a media twice if its end of stream is handled during a teardown. */
static GstBusSyncReply hide_eos(G_GNUC_UNUSED GstBus *bus, GstMessage *message,
                                G_GNUC_UNUSED gpointer data) {
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_EOS)
    return GST_BUS_PASS;
  gst_message_unref(message);
  return GST_BUS_DROP;
}

static GstPadProbeReturn pass_only_first(G_GNUC_UNUSED GstPad *pad,
                                         G_GNUC_UNUSED GstPadProbeInfo *info, gpointer data) {
  Hold *hold = data;
  return hold->packets++ == 0 ? GST_PAD_PROBE_PASS : GST_PAD_PROBE_OK;
}

static void on_target_state(G_GNUC_UNUSED GObject *media, GstState state, Hold *hold) {
  if (state == GST_STATE_PLAYING && hold->probe) {
    gst_pad_remove_probe(hold->pad, hold->probe);
    hold->probe = 0;
  }
}

/* Before 1.18 the library lets packets go before it has anyone to send them to, and the first
 * keyframe would be lost. It needs one packet to describe the stream; the rest wait for PLAY. */
static void hold_until_played(GObject *media, GstBin *bin, const char *name) {
  g_autoptr(GstElement) payloader = gst_bin_get_by_name(bin, name);
  if (!payloader)
    return;
  g_autoptr(GstPad) pad = gst_element_get_static_pad(payloader, "src");
  Hold *hold = g_new0(Hold, 1);
  hold->pad = pad;
  g_object_set_data_full(G_OBJECT(pad), "gstpipe-hold", hold, g_free);
  hold->probe = gst_pad_add_probe(
      pad, GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST,
      pass_only_first, hold, NULL);
  g_signal_connect(media, "target-state", G_CALLBACK(on_target_state), hold);
}

static void on_media(G_GNUC_UNUSED GObject *factory, GObject *media, const Settings *settings) {
  g_autoptr(GstElement) bin = settings->rtsp->media_get_element(media);
  g_autoptr(GstBus) bus = gst_element_get_bus(GST_ELEMENT_PARENT(bin));
  gst_bus_set_sync_handler(bus, hide_eos, NULL, NULL);
  g_signal_connect(GST_OBJECT_PARENT(bin), "element-added", G_CALLBACK(on_element_added), NULL);
  if (release_is_before(18)) {
    hold_until_played(media, GST_BIN(bin), "pay0");
    hold_until_played(media, GST_BIN(bin), "pay1");
  }
}

static void factory_class_init(gpointer klass, G_GNUC_UNUSED gpointer data) {
  ((RtspMediaFactoryClass *)klass)->create_element = create_element;
}

static GType factory_type(const RtspLibrary *rtsp) {
  static gsize type;
  if (g_once_init_enter(&type)) {
    GTypeQuery parent;
    g_type_query(rtsp->media_factory_get_type(), &parent);
    g_once_init_leave(&type, g_type_register_static_simple(parent.type, "GstpipeViewerFactory",
                                                           parent.class_size, factory_class_init,
                                                           parent.instance_size, NULL, 0));
  }
  return type;
}

GObject *rtsp_viewer_factory_new(const RtspLibrary *rtsp, GstpipeBroadcast *broadcast,
                                 gint64 first_timestamp) {
  GObject *factory = g_object_new(factory_type(rtsp), NULL);
  Settings *settings = g_new(Settings, 1);
  *settings = (Settings){rtsp, g_object_ref(broadcast), first_timestamp};
  g_object_set_data_full(factory, SETTINGS, settings, free_settings);
  g_signal_connect(factory, "media-configure", G_CALLBACK(on_media), settings);
  rtsp->media_factory_set_protocols(factory, RTSP_TRANSPORT_UDP | RTSP_TRANSPORT_TCP);
  return factory;
}

const char *rtsp_viewer_missing_element(void) {
  static const char *const NEEDED[] = {"appsrc",     "h264parse", "rtph264pay",
                                       "rtpmp4gpay", "rtpbin",    "udpsrc"};
  for (guint i = 0; i < G_N_ELEMENTS(NEEDED); i++) {
    g_autoptr(GstElementFactory) factory = gst_element_factory_find(NEEDED[i]);
    if (!factory)
      return NEEDED[i];
  }
  return NULL;
}
