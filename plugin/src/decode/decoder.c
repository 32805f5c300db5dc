#include "decoder.h"

#include "common/properties.h"
#include "mending.h"
#include "packet_lengths.h"
#include "routing.h"

G_DEFINE_ABSTRACT_TYPE(GstMediaDecoder, media_decoder, GST_TYPE_BIN)

enum { PROP_AUDIO_TRACK = 1, PROP_ALPHA, PROP_GIVES, PROP_START, PROP_END };

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src_%u", GST_PAD_SRC, GST_PAD_SOMETIMES, GST_STATIC_CAPS_ANY);

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change) {
  GstMediaDecoder *self = (GstMediaDecoder *)element;
  if (!self->decoder && change == GST_STATE_CHANGE_NULL_TO_READY) {
    GST_ELEMENT_ERROR(self, CORE, MISSING_PLUGIN,
                      ("decodebin is not installed. Install gstreamer1.0-plugins-base."), (NULL));
    return GST_STATE_CHANGE_FAILURE;
  }
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED && self->end <= self->start) {
    GST_ELEMENT_ERROR(self, RESOURCE, SETTINGS, ("The end must be after the start."), (NULL));
    return GST_STATE_CHANGE_FAILURE;
  }
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
    if (self->mends && !self->is_mended)
      mending_attach(self->decoder);
    self->is_mended |= self->mends;
    mending_allow_alpha(self->decoder, self->alpha);
    self->trims = self->start > 0 || GST_CLOCK_TIME_IS_VALID(self->end);
    trim_start(self->trim, self->start, self->end, routing_copies(self, MEDIA_VIDEO));
  }
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
    trim_interrupt(self->trim);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(media_decoder_parent_class)->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
    routing_clear(self);
    trim_stop(self->trim);
  }
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaDecoder *self = (GstMediaDecoder *)object;
  GST_OBJECT_LOCK(self);
  if (id == PROP_AUDIO_TRACK)
    property_set_string(&self->audio_track, value);
  else if (id == PROP_ALPHA)
    self->alpha = g_value_get_boolean(value);
  else if (id == PROP_START)
    self->start = g_value_get_uint64(value);
  else if (id == PROP_END)
    self->end = g_value_get_uint64(value);
  else if (id == PROP_GIVES)
    g_atomic_int_set(&self->gives, g_value_get_enum(value));
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaDecoder *self = (GstMediaDecoder *)object;
  GST_OBJECT_LOCK(self);
  if (id == PROP_AUDIO_TRACK)
    g_value_set_string(value, self->audio_track);
  else if (id == PROP_ALPHA)
    g_value_set_boolean(value, self->alpha);
  else if (id == PROP_START || id == PROP_END)
    g_value_set_uint64(value, id == PROP_START ? self->start : self->end);
  else if (id == PROP_GIVES)
    g_value_set_enum(value, g_atomic_int_get(&self->gives));
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstMediaDecoder *self = (GstMediaDecoder *)object;
  g_free(self->audio_track);
  g_mutex_clear(&self->lock);
  trim_free(self->trim);
  g_ptr_array_unref(self->offered);
  G_OBJECT_CLASS(media_decoder_parent_class)->finalize(object);
}

static void media_decoder_class_init(GstMediaDecoderClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_AUDIO_TRACK,
      g_param_spec_string("audio-track", "Audio track",
                          "The audio track's number, from 1, or its language. Unset, it is the "
                          "default track",
                          NULL, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_ALPHA,
      g_param_spec_boolean("alpha", "Alpha",
                           "Decode the alpha that VP8 or VP9 video declares, and fail if there "
                           "is none",
                           FALSE, PROPERTY_WHILE_STOPPED));
  static const GEnumValue choices[] = {
      {GIVES_ALL, "Video and sound, decoded", "all"},
      {GIVES_SOUND, "Sound alone, decoded", "sound"},
      {GIVES_SOUND_PACKETS, "Sound alone, as it is stored", "sound-packets"},
      {GIVES_COPIED_SOUND, "Video decoded, and sound as it is stored", "copied-sound"},
      {GIVES_COPIED_VIDEO, "Video as it is stored, and sound decoded", "copied-video"},
      {GIVES_COPIES, "Video and sound, as they are stored", "copies"},
      {0, NULL, NULL},
  };
  g_object_class_install_property(
      object, PROP_GIVES,
      g_param_spec_enum("gives", "Gives", "What comes out",
                        g_enum_register_static("GstMediaDecoderGives", choices), GIVES_ALL,
                        PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_START,
      g_param_spec_uint64("start", "Start",
                          "Where to start, in nanoseconds. That becomes time zero. Video that is "
                          "not decoded starts at the keyframe before",
                          0, G_MAXUINT64, 0, PROPERTY_WHILE_STOPPED));
  g_object_class_install_property(
      object, PROP_END,
      g_param_spec_uint64("end", "End", "Where to end, in nanoseconds from the start of the media",
                          0, G_MAXUINT64, GST_CLOCK_TIME_NONE, PROPERTY_WHILE_STOPPED));
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &src_template);
  GST_ELEMENT_CLASS(class)->change_state = change_state;
}

static void media_decoder_init(GstMediaDecoder *self) {
  g_mutex_init(&self->lock);
  self->trim = trim_new(GST_BIN(self));
  self->end = GST_CLOCK_TIME_NONE;
  self->mends = TRUE;
  self->offered = g_ptr_array_new_with_free_func(gst_object_unref);
}

static void on_element_added(GstMediaDecoder *self, G_GNUC_UNUSED GstBin *parent,
                             GstElement *element) {
  if (routing_copies(self, MEDIA_VIDEO))
    packet_lengths_keep(element);
  trim_notice(self->trim, element);
}

void media_decoder_wrap(GstMediaDecoder *self, const gchar *factory) {
  self->decoder = gst_element_factory_make(factory, NULL);
  if (!self->decoder)
    return;
  routing_attach(self);
  /* After the mending, whose probes come first. */
  g_signal_connect_data(self->decoder, "deep-element-added", G_CALLBACK(on_element_added), self,
                        NULL, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  gst_bin_add(GST_BIN(self), self->decoder);
}
