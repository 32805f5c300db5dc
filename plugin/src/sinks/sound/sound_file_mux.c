/* soundfilemux: makes a WAV, MP3 or FLAC file, whose header says exactly how long it is. Of the
 * stock elements, wavenc must know beforehand whether it will pass 4 GB, xingmux does not say what
 * the encoder added, and nothing corrects the length of FLAC that is copied.
 *
 *   gst-launch-1.0 audiotestsrc num-buffers=100 ! sampletimer ! lamemp3enc \
 *     ! soundfilemux delay=576 ! filesink location=a.mp3
 */
#include "sound_file_mux.h"

#include "common/log.h"
#include "common/properties.h"
#include "file_format.h"
#include "sound/extent.h"

struct _GstSoundFileMux {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  guint delay; /* it changes only while stopped */

  /* The streaming thread. */
  const SoundFileFormat *format; /* NULL until there are caps */
  GstStructure *caps;
  gpointer state;
  gboolean has_header;
  guint64 bytes;
};

G_DEFINE_TYPE(GstSoundFileMux, sound_file_mux, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS,
    GST_STATIC_CAPS("audio/x-raw, format = { S16LE, S24LE }, layout = interleaved, "
                    "rate = [ 1, max ], channels = [ 1, 64 ]; "
                    "audio/mpeg, mpegversion = 1, layer = 3; audio/x-flac, framed = true"));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("audio/x-wav; audio/mpeg; audio/x-flac"));

static void go_to_start(GstSoundFileMux *self) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_BYTES);
  gst_pad_push_event(self->srcpad, gst_event_new_segment(&segment));
}

static GstFlowReturn write_header(GstSoundFileMux *self, const SoundTotals *totals) {
  GByteArray *header = self->format->header(self->state, self->caps, totals);
  if (!header) {
    GST_ELEMENT_ERROR(self, STREAM, FORMAT,
                      ("The sound has no header that a file can be made from. Have it encoded."),
                      (NULL));
    return GST_FLOW_ERROR;
  }
  self->has_header = TRUE;
  gsize size = header->len;
  return gst_pad_push(self->srcpad, gst_buffer_new_wrapped(g_byte_array_free(header, FALSE), size));
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input) {
  GstSoundFileMux *self = GST_SOUND_FILE_MUX(parent);
  g_autoptr(GstBuffer) buffer = input;
  GstMapInfo map;
  if (!self->format || !gst_buffer_map(buffer, &map, GST_MAP_READ))
    return GST_FLOW_NOT_NEGOTIATED;
  gboolean is_kept =
      !self->format->add || self->format->add(self->state, map.data, map.size, self->bytes);
  gst_buffer_unmap(buffer, &map);
  GstFlowReturn flow = is_kept && !self->has_header ? write_header(self, NULL) : GST_FLOW_OK;
  if (!is_kept || flow != GST_FLOW_OK)
    return flow;
  self->bytes += gst_buffer_get_size(buffer);
  return gst_pad_push(self->srcpad, g_steal_pointer(&buffer));
}

static gboolean can_seek(GstSoundFileMux *self) {
  g_autoptr(GstQuery) query = gst_query_new_seeking(GST_FORMAT_BYTES);
  gboolean seekable = FALSE;
  if (gst_pad_peer_query(self->srcpad, query))
    gst_query_parse_seeking(query, NULL, &seekable, NULL, NULL);
  return seekable;
}

static void finish(GstSoundFileMux *self) {
  if (self->bytes % self->format->alignment != 0)
    gst_pad_push(self->srcpad, gst_buffer_new_wrapped(g_malloc0(1), 1));
  if (!can_seek(self)) {
    log_info(self, "The output cannot go back to its header, which keeps no length");
    return;
  }
  Extent extent = {.length = GST_CLOCK_TIME_NONE};
  extent_ask(self->sinkpad, &extent);
  log_info(self, "Writing the header for %" G_GUINT64_FORMAT " bytes", self->bytes);
  go_to_start(self);
  write_header(self, &(SoundTotals){self->bytes, extent.length, self->delay});
}

/* A file has one format. A parser's caps may still change in what is said of the frames. */
static gboolean set_caps(GstSoundFileMux *self, GstEvent *event) {
  static const SoundFileFormat *const FORMATS[] = {&WAV_FORMAT, &MP3_FORMAT, &FLAC_FORMAT};
  GstCaps *caps;
  gst_event_parse_caps(event, &caps);
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  if (self->has_header)
    return gst_structure_has_name(fields, self->format->media_type) &&
           (self->format != &WAV_FORMAT || gst_structure_can_intersect(fields, self->caps));
  g_clear_pointer(&self->caps, gst_structure_free);
  self->caps = gst_structure_copy(fields);
  if (self->format)
    return gst_structure_has_name(fields, self->format->media_type);
  for (guint i = 0; i < G_N_ELEMENTS(FORMATS); i++)
    if (gst_structure_has_name(fields, FORMATS[i]->media_type))
      self->format = FORMATS[i];
  self->state = g_malloc0(self->format->state_size);
  g_autoptr(GstCaps) given = gst_caps_new_empty_simple(
      self->format == &WAV_FORMAT ? "audio/x-wav" : self->format->media_type);
  gst_pad_push_event(self->srcpad, gst_event_new_caps(given));
  go_to_start(self);
  return TRUE;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *input) {
  GstSoundFileMux *self = GST_SOUND_FILE_MUX(parent);
  g_autoptr(GstEvent) event = input;
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_CAPS)
    return set_caps(self, event);
  if (type == GST_EVENT_SEGMENT || type == GST_EVENT_GAP)
    return TRUE;
  if (type == GST_EVENT_EOS && self->has_header)
    finish(self);
  return gst_pad_event_default(pad, parent, g_steal_pointer(&event));
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK)
    return gst_pad_event_default(pad, parent, event);
  gst_event_unref(event);
  return FALSE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstSoundFileMux *self = GST_SOUND_FILE_MUX(element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(sound_file_mux_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_clear_pointer(&self->caps, gst_structure_free);
    g_clear_pointer(&self->state, g_free);
    self->format = NULL;
    self->has_header = FALSE;
    self->bytes = 0;
  }
  return result;
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GST_SOUND_FILE_MUX(object)->delay = g_value_get_uint(value);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_uint(value, GST_SOUND_FILE_MUX(object)->delay);
}

static void sound_file_mux_class_init(GstSoundFileMuxClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, 1,
      g_param_spec_uint("delay", "Delay",
                        "Samples that the encoder of MP3 puts before the sound, which a "
                        "sampletimer before it counts. 0 keeps what copied frames say",
                        0, 4095, 0, PROPERTY_WHILE_STOPPED));
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Sound file muxer", "Codec/Muxer/Audio",
                                        "Makes a WAV, MP3 or FLAC file that states its length",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
}

static void sound_file_mux_init(GstSoundFileMux *self) {
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_event_function(self->srcpad, src_event);
  gst_pad_use_fixed_caps(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
