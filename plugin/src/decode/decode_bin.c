/* mediadecodebin and mediaurisrc: decodebin and uridecodebin, with the faults of their demuxers
 * mended, and with one audio track: the default one, or the one that is asked for. Where the media
 * goes on in a new group of streams, as a broadcast may, the same two pads go on with it. `start`
 * and `end` cut out a part, and `gives` can leave either track undecoded.
 *
 *   gst-launch-1.0 filesrc location=film.mkv ! mediadecodebin name=d audio-track=fr \
 *     ! videoconvert ! autovideosink d. ! audioconvert ! autoaudiosink
 */
#include "decode_bin.h"

#include "audio_choice.h"
#include "common/log.h"
#include "common/properties.h"
#include "mending.h"
#include "packet_lengths.h"
#include "sound/sound_mending.h"
#include "trim/trim.h"

#define CHOICE_IS_MADE "gstpipe-choice-is-made"

typedef enum {
  GIVES_ALL,
  GIVES_SOUND,
  GIVES_SOUND_PACKETS,
  GIVES_COPIED_SOUND,
  GIVES_COPIED_VIDEO,
  GIVES_COPIES
} Gives;

typedef struct {
  GstBin parent;
  GstElement *decoder; /* NULL if it is not installed */
  gint gives, seeks;   /* atomic */
  Trim *trim;
  gboolean trims; /* set while stopped */
  /* Object lock. */
  GstClockTime start, end;
  gchar *audio_track;
  gboolean alpha, sndfile;
  GPtrArray *offered;    /* the decoder's audio pads, until it has shown them all */
  GstPad *video, *audio; /* ours, which outlive the decoder's */
} GstMediaDecoder;

typedef GstBinClass GstMediaDecoderClass;
typedef GstMediaDecoder GstMediaDecodeBin, GstMediaUriSrc;
typedef GstMediaDecoderClass GstMediaDecodeBinClass, GstMediaUriSrcClass;

GType media_decoder_get_type(void);
G_DEFINE_ABSTRACT_TYPE(GstMediaDecoder, media_decoder, GST_TYPE_BIN)
G_DEFINE_TYPE(GstMediaDecodeBin, media_decode_bin, media_decoder_get_type())
G_DEFINE_TYPE(GstMediaUriSrc, media_uri_src, media_decoder_get_type())

enum {
  PROP_AUDIO_TRACK = 1,
  PROP_ALPHA,
  PROP_GIVES,
  PROP_START,
  PROP_END,
  PROP_SEEKS,
  PROP_SNDFILE,
  PROP_URI
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src_%u", GST_PAD_SRC, GST_PAD_SOMETIMES, GST_STATIC_CAPS_ANY);

static gboolean gives_video(GstMediaDecoder *self) {
  Gives gives = g_atomic_int_get(&self->gives);
  return gives != GIVES_SOUND && gives != GIVES_SOUND_PACKETS;
}

/* Whether a kind of track is left as it is stored. */
static gboolean copies(GstMediaDecoder *self, MediaKind kind) {
  Gives gives = g_atomic_int_get(&self->gives);
  return gives == GIVES_COPIES ||
         (kind == MEDIA_VIDEO ? gives == GIVES_COPIED_VIDEO
                              : gives == GIVES_COPIED_SOUND || gives == GIVES_SOUND_PACKETS);
}

/* Whether a kind of track goes through the trim. What is copied beside video does so whole too. */
static gboolean is_cut(GstMediaDecoder *self, MediaKind kind) {
  return self->trims || copies(self, MEDIA_VIDEO) || (gives_video(self) && copies(self, kind));
}

static gboolean carries(GstPad *pad, const gchar *family) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (!caps)
    caps = gst_pad_query_caps(pad, NULL);
  return gst_caps_get_size(caps) > 0 &&
         g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), family);
}

/* The pad that is at the bottom of some ghost pads. */
static GstPad *innermost(GstPad *pad) {
  gst_object_ref(pad);
  for (GstPad *inner; GST_IS_GHOST_PAD(pad) && (inner = gst_ghost_pad_get_target((gpointer)pad));
       pad = inner)
    gst_object_unref(pad);
  return pad;
}

/* decodebin makes up an end of its own for each pad of a group that another group follows. */
static GstPadProbeReturn drop_false_end(GstPad *pad, GstPadProbeInfo *info,
                                        G_GNUC_UNUSED gpointer data) {
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
  if (GST_EVENT_TYPE(event) != GST_EVENT_EOS)
    return GST_PAD_PROBE_OK;
  g_autoptr(GstPad) source = innermost(pad);
  g_autoptr(GstEvent) real = gst_pad_get_sticky_event(source, GST_EVENT_EOS, 0);
  return real && real != event ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static gboolean copy_event(G_GNUC_UNUSED GstPad *pad, GstEvent **event, gpointer ghost) {
  gst_pad_store_sticky_event(ghost, *event);
  return TRUE;
}

/* Leads `pad` out through the pad in `*lasting`, which is made if there is none yet. */
static void expose(GstMediaDecoder *self, GstPad *pad, GstPad **lasting) {
  GST_OBJECT_LOCK(self);
  GstPad *ghost = lasting ? *lasting : NULL;
  GST_OBJECT_UNLOCK(self);
  if (lasting)
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drop_false_end, NULL, NULL);
  MediaKind kind = lasting == &self->video ? MEDIA_VIDEO : MEDIA_AUDIO;
  g_autoptr(GstPad) target = lasting && is_cut(self, kind)
                                 ? trim_attach(self->trim, kind, pad, copies(self, kind))
                                 : gst_object_ref(pad);
  if (ghost) {
    log_info(self, "%s goes on with a new stream", GST_PAD_NAME(ghost));
    if (target == pad)
      gst_ghost_pad_set_target(GST_GHOST_PAD(ghost), pad);
    return;
  }
  ghost = gst_ghost_pad_new_from_template(
      GST_PAD_NAME(pad), target, gst_element_get_pad_template(GST_ELEMENT(self), "src_%u"));
  gst_pad_set_active(ghost, TRUE);
  gst_pad_sticky_events_foreach(target, copy_event, ghost);
  GST_OBJECT_LOCK(self);
  if (lasting)
    *lasting = ghost;
  GST_OBJECT_UNLOCK(self);
  gst_element_add_pad(GST_ELEMENT(self), ghost);
}

/* Whether `*lasting` is a pad that no stream is behind. */
static gboolean is_vacant(GstMediaDecoder *self, GstPad **lasting) {
  GST_OBJECT_LOCK(self);
  GstPad *ghost = *lasting;
  GST_OBJECT_UNLOCK(self);
  g_autoptr(GstPad) target = ghost ? gst_ghost_pad_get_target(GST_GHOST_PAD(ghost)) : NULL;
  return ghost && !target;
}

/* Leaves what is not to be decoded as it is stored. The results are decodebin's, from no header. */
static gint on_autoplug_select(GstMediaDecoder *self, G_GNUC_UNUSED GstPad *pad, GstCaps *caps,
                               GstElementFactory *factory) {
  enum { TRY, EXPOSE };
  gboolean is_sound =
      g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), "audio/");
  if (is_sound ? !copies(self, MEDIA_AUDIO) : gives_video(self) && !copies(self, MEDIA_VIDEO))
    return TRY;
  return gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER) ? EXPOSE : TRY;
}

/* The streams of RTSP flow as each is found, and one that meets no link stops for good. */
static GstPadProbeReturn drop_until_chosen(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                           G_GNUC_UNUSED gpointer data) {
  return g_object_get_data(G_OBJECT(pad), CHOICE_IS_MADE) ? GST_PAD_PROBE_REMOVE
                                                          : GST_PAD_PROBE_DROP;
}

static void on_pad_added(GstMediaDecoder *self, GstPad *pad) {
  if (carries(pad, "audio/")) {
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, drop_until_chosen, NULL, NULL);
    GST_OBJECT_LOCK(self);
    g_ptr_array_add(self->offered, gst_object_ref(pad));
    GST_OBJECT_UNLOCK(self);
    return;
  }
  if (!gives_video(self))
    return;
  gboolean leads =
      (carries(pad, "video/") || carries(pad, "image/")) &&
      (!self->video || is_vacant(self, &self->video) || trim_is_vacant(self->trim, MEDIA_VIDEO));
  if (leads || !is_cut(self, MEDIA_VIDEO))
    expose(self, pad, leads ? &self->video : NULL);
  else
    trim_ignore(pad);
}

static void on_no_more_pads(GstMediaDecoder *self) {
  GST_OBJECT_LOCK(self);
  g_autoptr(GPtrArray) offered = self->offered;
  self->offered = g_ptr_array_new_with_free_func(gst_object_unref);
  g_autofree gchar *wanted = g_strdup(self->audio_track);
  GST_OBJECT_UNLOCK(self);

  gint index = audio_choose(offered, wanted);
  for (guint i = 0; self->trims && i < offered->len; i++)
    if ((gint)i != index)
      trim_ignore(offered->pdata[i]);
  if (index >= 0) {
    log_info(self, "Taking audio track %d of %u", index + 1, offered->len);
    sound_place_channels(offered->pdata[index]);
    expose(self, offered->pdata[index], &self->audio);
  } else if (wanted) {
    g_autofree gchar *tracks = audio_list(offered);
    GST_ELEMENT_ERROR(self, STREAM, DEMUX,
                      ("The media has no audio track \"%s\". It has %s.", wanted, tracks), (NULL));
  }
  for (guint i = 0; i < offered->len; i++)
    g_object_set_data(offered->pdata[i], CHOICE_IS_MADE, self);
  if (is_vacant(self, &self->video))
    gst_pad_push_event(self->video, gst_event_new_eos());
  if (is_vacant(self, &self->audio))
    gst_pad_push_event(self->audio, gst_event_new_eos());
  trim_open(self->trim);
  gst_element_no_more_pads(GST_ELEMENT(self));
}

static void remove_outputs(GstMediaDecoder *self) {
  GST_OBJECT_LOCK(self);
  self->video = self->audio = NULL;
  g_ptr_array_set_size(self->offered, 0);
  GList *pads = g_list_copy(GST_ELEMENT(self)->srcpads);
  GST_OBJECT_UNLOCK(self);
  for (GList *item = pads; item; item = item->next)
    gst_element_remove_pad(GST_ELEMENT(self), item->data);
  g_list_free(pads);
}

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
    mending_allow_alpha(self->decoder, self->alpha);
    self->trims = self->start > 0 || GST_CLOCK_TIME_IS_VALID(self->end);
    trim_start(self->trim, self->start, self->end, copies(self, MEDIA_VIDEO));
  }
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
    trim_interrupt(self->trim);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(media_decoder_parent_class)->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
    remove_outputs(self);
    trim_stop(self->trim);
  }
  return result;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaDecoder *self = (GstMediaDecoder *)object;
  if (id == PROP_URI && self->decoder)
    g_object_set_property(G_OBJECT(self->decoder), "uri", value);
  if (id == PROP_SNDFILE && self->decoder) {
    /* Only sfdec takes this type, and it then goes by what is in the file. */
    g_autoptr(GstCaps) caps = gst_caps_new_empty_simple("audio/x-paris");
    g_object_set(self->decoder, "sink-caps", g_value_get_boolean(value) ? caps : NULL, NULL);
  }
  GST_OBJECT_LOCK(self);
  if (id == PROP_AUDIO_TRACK)
    property_set_string(&self->audio_track, value);
  else if (id == PROP_ALPHA)
    self->alpha = g_value_get_boolean(value);
  else if (id == PROP_SNDFILE)
    self->sndfile = g_value_get_boolean(value);
  else if (id == PROP_START)
    self->start = g_value_get_uint64(value);
  else if (id == PROP_END)
    self->end = g_value_get_uint64(value);
  else if (id == PROP_GIVES)
    g_atomic_int_set(&self->gives, g_value_get_enum(value));
  else if (id == PROP_SEEKS)
    g_atomic_int_set(&self->seeks, g_value_get_boolean(value));
  GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec) {
  GstMediaDecoder *self = (GstMediaDecoder *)object;
  if (id == PROP_URI && self->decoder)
    g_object_get_property(G_OBJECT(self->decoder), "uri", value);
  GST_OBJECT_LOCK(self);
  if (id == PROP_AUDIO_TRACK)
    g_value_set_string(value, self->audio_track);
  else if (id == PROP_ALPHA)
    g_value_set_boolean(value, self->alpha);
  else if (id == PROP_SNDFILE)
    g_value_set_boolean(value, self->sndfile);
  else if (id == PROP_START || id == PROP_END)
    g_value_set_uint64(value, id == PROP_START ? self->start : self->end);
  else if (id == PROP_GIVES)
    g_value_set_enum(value, g_atomic_int_get(&self->gives));
  else if (id == PROP_SEEKS)
    g_value_set_boolean(value, g_atomic_int_get(&self->seeks));
  GST_OBJECT_UNLOCK(self);
}

static void finalize(GObject *object) {
  GstMediaDecoder *self = (GstMediaDecoder *)object;
  g_free(self->audio_track);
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
  self->trim = trim_new(GST_BIN(self));
  self->end = GST_CLOCK_TIME_NONE;
  self->offered = g_ptr_array_new_with_free_func(gst_object_unref);
}

static void on_element_added(GstMediaDecoder *self, G_GNUC_UNUSED GstBin *parent,
                             GstElement *element) {
  if (copies(self, MEDIA_VIDEO))
    packet_lengths_keep(element);
  trim_notice(self->trim, element);
}

static void wrap(GstMediaDecoder *self, const gchar *factory) {
  self->decoder = gst_element_factory_make(factory, NULL);
  if (!self->decoder)
    return;
  mending_attach(self->decoder);
  g_signal_connect_swapped(self->decoder, "autoplug-select", G_CALLBACK(on_autoplug_select), self);
  g_signal_connect_swapped(self->decoder, "pad-added", G_CALLBACK(on_pad_added), self);
  g_signal_connect_swapped(self->decoder, "no-more-pads", G_CALLBACK(on_no_more_pads), self);
  g_signal_connect_swapped(self->decoder, "deep-element-added", G_CALLBACK(on_element_added), self);
  gst_bin_add(GST_BIN(self), self->decoder);
}

static GstPadProbeReturn hide_file(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                   gpointer data) {
  GstQueryType type = GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info));
  gboolean asks =
      type == GST_QUERY_SCHEDULING || type == GST_QUERY_SEEKING || type == GST_QUERY_DURATION;
  return asks && !g_atomic_int_get(&((GstMediaDecoder *)data)->seeks) ? GST_PAD_PROBE_DROP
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
  wrap(self, "decodebin");
  g_autoptr(GstPadTemplate) template =
      gst_object_ref_sink(gst_static_pad_template_get(&sink_template));
  GstPad *ghost = gst_ghost_pad_new_no_target_from_template("sink", template);
  g_autoptr(GstPad) pad = self->decoder ? gst_element_get_static_pad(self->decoder, "sink") : NULL;
  gst_ghost_pad_set_target(GST_GHOST_PAD(ghost), pad);
  self->seeks = TRUE;
  gst_pad_add_probe(ghost, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM, hide_file, self, NULL);
  gst_element_add_pad(GST_ELEMENT(self), ghost);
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
  wrap(self, "uridecodebin");
}
