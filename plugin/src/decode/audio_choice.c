#include "audio_choice.h"

static gchar *language_on(GstPad *pad) {
  gchar *language = NULL;
  GstEvent *event;
  for (guint i = 0; !language && (event = gst_pad_get_sticky_event(pad, GST_EVENT_TAG, i)); i++) {
    GstTagList *tags;
    gst_event_parse_tag(event, &tags);
    gst_tag_list_get_string(tags, GST_TAG_LANGUAGE_CODE, &language);
    gst_event_unref(event);
  }
  return language;
}

/* The source pad that gives `pad` its data, through a ghost pad or a decoder or a parser. */
static GstPad *pad_before(GstPad *pad) {
  if (GST_IS_GHOST_PAD(pad))
    return gst_ghost_pad_get_target(GST_GHOST_PAD(pad));
  g_autoptr(GstIterator) inputs = gst_pad_iterate_internal_links(pad);
  g_auto(GValue) input = G_VALUE_INIT;
  return inputs && gst_iterator_next(inputs, &input) == GST_ITERATOR_OK
             ? gst_pad_get_peer(g_value_get_object(&input))
             : NULL;
}

/* A decoder keeps tags back until it has samples to go with them. */
static gchar *language_of(GstPad *pad) {
  gchar *language = language_on(pad);
  g_autoptr(GstPad) before = language ? NULL : pad_before(pad);
  return before ? language_of(before) : language;
}

/* Matroska marks its default tracks, and MP4 all the others. */
static gint preference_for(GstPad *pad) {
  g_autoptr(GstEvent) start = gst_pad_get_sticky_event(pad, GST_EVENT_STREAM_START, 0);
  GstStreamFlags flags = GST_STREAM_FLAG_NONE;
  if (start)
    gst_event_parse_stream_flags(start, &flags);
  return flags & GST_STREAM_FLAG_SELECT ? 2 : flags & GST_STREAM_FLAG_UNSELECT ? 0 : 1;
}

gint audio_choose(GPtrArray *pads, const gchar *wanted) {
  if (wanted && g_ascii_isdigit(*wanted)) {
    guint64 number = g_ascii_strtoull(wanted, NULL, 10);
    return number >= 1 && number <= pads->len ? (gint)number - 1 : -1;
  }
  gint best = -1;
  for (guint i = 0; i < pads->len; i++) {
    g_autofree gchar *language = language_of(pads->pdata[i]);
    if (wanted && (!language || g_ascii_strcasecmp(language, wanted) != 0))
      continue;
    if (best < 0 || preference_for(pads->pdata[i]) > preference_for(pads->pdata[best]))
      best = i;
  }
  return best;
}

gchar *audio_list(GPtrArray *pads) {
  GString *list = g_string_new(pads->len > 0 ? "" : "none");
  for (guint i = 0; i < pads->len; i++) {
    g_autofree gchar *language = language_of(pads->pdata[i]);
    g_string_append_printf(list, "%s%u", i > 0 ? ", " : "", i + 1);
    if (language)
      g_string_append_printf(list, " (%s)", language);
  }
  return g_string_free(list, FALSE);
}
