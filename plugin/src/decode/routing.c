#include "routing.h"

#include "audio_choice.h"
#include "common/element.h"
#include "common/lock.h"
#include "common/log.h"
#include "sound/sound_mending.h"

#define CHOICE_IS_MADE "gstpipe-choice-is-made"

static gboolean gives_video(GstMediaDecoder *self) {
  Gives gives = g_atomic_int_get(&self->gives);
  return gives != GIVES_SOUND && gives != GIVES_SOUND_PACKETS;
}

gboolean routing_copies(GstMediaDecoder *self, MediaKind kind) {
  Gives gives = g_atomic_int_get(&self->gives);
  return gives == GIVES_COPIES ||
         (kind == MEDIA_VIDEO ? gives == GIVES_COPIED_VIDEO
                              : gives == GIVES_COPIED_SOUND || gives == GIVES_SOUND_PACKETS);
}

/* Whether a kind of track goes through the trim. What is copied beside video does so whole too. */
static gboolean is_cut(GstMediaDecoder *self, MediaKind kind) {
  return self->trims || routing_copies(self, MEDIA_VIDEO) ||
         (gives_video(self) && routing_copies(self, kind));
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
                                 ? trim_attach(self->trim, kind, pad, routing_copies(self, kind))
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
  LOCKED(self);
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
  if (is_sound ? !routing_copies(self, MEDIA_AUDIO)
               : gives_video(self) && !routing_copies(self, MEDIA_VIDEO))
    return TRY;
  return gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER) ? EXPOSE : TRY;
}

/* The streams of RTSP flow as each is found, and one that meets no link stops for good. */
static GstPadProbeReturn drop_until_chosen(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                           G_GNUC_UNUSED gpointer data) {
  return g_object_get_data(G_OBJECT(pad), CHOICE_IS_MADE) ? GST_PAD_PROBE_REMOVE
                                                          : GST_PAD_PROBE_DROP;
}

/* RTSP marks no track as the default, and its picture may start long after its sound. */
static gboolean takes_first_sound(GstMediaDecoder *self) {
  GST_OBJECT_LOCK(self);
  gboolean takes = self->is_rtsp && !self->audio_track;
  GST_OBJECT_UNLOCK(self);
  return takes;
}

static void on_pad_added(GstMediaDecoder *self, GstPad *pad) {
  if (pad_carries(pad, "audio/") && takes_first_sound(self)) {
    if (g_atomic_int_compare_and_exchange(&self->has_sound, FALSE, TRUE))
      expose(self, pad, &self->audio);
    return;
  }
  if (pad_carries(pad, "audio/")) {
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, drop_until_chosen, NULL, NULL);
    GST_OBJECT_LOCK(self);
    g_ptr_array_add(self->offered, gst_object_ref(pad));
    GST_OBJECT_UNLOCK(self);
    return;
  }
  if (!gives_video(self))
    return;
  gboolean leads =
      (pad_carries(pad, "video/") || pad_carries(pad, "image/")) &&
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
  LOCKED(self);
  gst_element_no_more_pads(GST_ELEMENT(self));
}

void routing_clear(GstMediaDecoder *self) {
  GST_OBJECT_LOCK(self);
  self->video = self->audio = NULL;
  self->has_sound = FALSE;
  g_ptr_array_set_size(self->offered, 0);
  GList *pads = g_list_copy(GST_ELEMENT(self)->srcpads);
  GST_OBJECT_UNLOCK(self);
  for (GList *item = pads; item; item = item->next)
    gst_element_remove_pad(GST_ELEMENT(self), item->data);
  g_list_free(pads);
}

void routing_attach(GstMediaDecoder *self) {
  g_signal_connect_swapped(self->decoder, "autoplug-select", G_CALLBACK(on_autoplug_select), self);
  g_signal_connect_swapped(self->decoder, "pad-added", G_CALLBACK(on_pad_added), self);
  g_signal_connect_swapped(self->decoder, "no-more-pads", G_CALLBACK(on_no_more_pads), self);
}
