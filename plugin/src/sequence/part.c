#include "part.h"

#include "common/launch.h"
#include "common/lock.h"
#include "common/log.h"
#include "common/secrets.h"
#include "format.h"
#include "inlet.h"
#include "layout.h"

#include <string.h>

static const gchar *description_of(const Part *part) {
  return part->sequence->settings.parts[part->index];
}

/* Posts as the sequence. A live playlist goes on without a part that fails. */
static void report(Part *part, GstMessageType type, const GError *error, const gchar *debug) {
  Sequence *self = part->sequence;
  gboolean skips = type == GST_MESSAGE_ERROR && self->settings.live && self->settings.loop;
  g_autofree gchar *cause = secrets_hide(description_of(part), error->message);
  gst_element_message_full(
      self->element, skips ? GST_MESSAGE_WARNING : type, error->domain, error->code,
      g_strdup_printf("%s%s: %s", part->label, skips ? " is passed over" : "", cause),
      debug ? secrets_hide(description_of(part), debug) : NULL, __FILE__, GST_FUNCTION, __LINE__);
  LOCKED(self);
  if (skips) {
    part->inlets[MEDIA_VIDEO].ended = part->inlets[MEDIA_AUDIO].ended = TRUE;
    part->open = FALSE;
  } else if (type == GST_MESSAGE_ERROR) {
    self->closing = TRUE;
  }
  layout_update(part);
}

static gboolean is_open(Part *part) {
  LOCKED(part->sequence);
  return part->open && !part->sequence->closing;
}

static void fail(Part *part, const gchar *text) {
  g_autoptr(GError) error = g_error_new_literal(GST_CORE_ERROR, GST_CORE_ERROR_FAILED, text);
  if (is_open(part))
    report(part, GST_MESSAGE_ERROR, error, NULL);
}

/* Whether the chain that leads to `pad` starts with an input that is linked to nothing. */
static gboolean is_cut_off(GstPad *pad) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  if (!peer)
    return TRUE;
  g_autoptr(GstElement) element = gst_pad_get_parent_element(peer);
  g_autoptr(GstPad) input = element ? gst_element_get_static_pad(element, "sink") : NULL;
  return input && is_cut_off(input);
}

/* A description that was written without a look at its file may expect sound that is not there. */
static gboolean go_on_silent(Part *part) {
  Inlet *video = &part->inlets[MEDIA_VIDEO], *audio = &part->inlets[MEDIA_AUDIO];
  if (!video->pad || !audio->pad || is_cut_off(video->pad) || !is_cut_off(audio->pad))
    return FALSE;
  LOCKED(part->sequence);
  audio->ended = TRUE;
  layout_update(part);
  return TRUE;
}

static GstBusSyncReply on_message(G_GNUC_UNUSED GstBus *bus, GstMessage *given, gpointer part) {
  g_autoptr(GstMessage) message = given;
  GstMessageType type = GST_MESSAGE_TYPE(message);
  if ((type != GST_MESSAGE_ERROR && type != GST_MESSAGE_WARNING) || !is_open(part))
    return GST_BUS_DROP;
  g_autoptr(GError) error = NULL;
  g_autofree gchar *debug = NULL;
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(message, &error,
                                                                                    &debug);
  if (!g_error_matches(error, GST_PARSE_ERROR, GST_PARSE_ERROR_DELAYED_LINK))
    report(part, type, error, debug);
  else if (!go_on_silent(part))
    fail(part, "It lacks a track that its chain takes. Give it a file that has one.");
  return GST_BUS_DROP;
}

/* "Part 2", with the first file that it reads. */
static gchar *label_of(const Part *part) {
  g_autofree gchar *location = NULL;
  for (GList *at = part->pipeline ? g_list_last(GST_BIN_CHILDREN(part->pipeline)) : NULL; at;
       at = at->prev) {
    GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(at->data), "location");
    if (!location && !GST_ELEMENT(at->data)->sinkpads && spec &&
        spec->value_type == G_TYPE_STRING && spec->flags & G_PARAM_READABLE)
      g_object_get(at->data, "location", &location, NULL);
  }
  if (!location || strstr(location, "://"))
    return g_strdup_printf("Part %u", part->index + 1);
  return g_strdup_printf("Part %u (\"%s\")", part->index + 1, location);
}

static gboolean attach_inlets(Part *part) {
  Sequence *self = part->sequence;
  for (GList *child = GST_BIN_CHILDREN(part->pipeline); child; child = child->next) {
    /* A sequence in the part has both pads, even if it has only one track. */
    if (G_OBJECT_TYPE(child->data) == G_OBJECT_TYPE(self->element) &&
        GST_BIN_NUMCHILDREN(part->pipeline) > 1)
      continue;
    for (GList *pad = GST_ELEMENT(child->data)->srcpads; pad; pad = pad->next)
      if (!gst_pad_is_linked(pad->data) && !inlet_attach(part, MEDIA_VIDEO, pad->data))
        inlet_attach(part, MEDIA_AUDIO, pad->data);
  }
  Inlet *video = &part->inlets[MEDIA_VIDEO], *audio = &part->inlets[MEDIA_AUDIO];
  LOCKED(self);
  video->ended = !video->pad;
  audio->ended = !audio->pad;
  return self->gives[MEDIA_VIDEO] ? video->pad || audio->pad : audio->pad && !video->pad;
}

static void set_state(Part *part, GstState state) {
  if (is_open(part) && gst_element_set_state(part->pipeline, state) == GST_STATE_CHANGE_FAILURE)
    fail(part, "It refused to start.");
}

Part *part_open(Sequence *sequence, guint index) {
  Part *part = g_new0(Part, 1);
  *part = (Part){.sequence = sequence, .index = index, .open = TRUE};
  g_autoptr(GError) error = NULL;
  part->pipeline = launch_parse_pipeline(description_of(part), &error);
  part->label = label_of(part);
  log_debug(sequence->element, "Opening part %u", index + 1);
  if (!part->pipeline) {
    fail(part, error->message);
    return part;
  }
  gst_object_set_name(GST_OBJECT(part->pipeline), "part");
  g_autoptr(GstBus) bus = gst_element_get_bus(part->pipeline);
  gst_bus_set_sync_handler(bus, on_message, part, NULL);
  if (!attach_inlets(part))
    fail(part, "It leaves no output open for the pads that are linked. End its picture with "
               "videoconvert, and its sound with audioconvert ! audioresample.");
  set_state(part, GST_STATE_PAUSED);
  return part;
}

void part_play(Part *part) {
  set_state(part, GST_STATE_PLAYING);
  LOCKED(part->sequence);
  part->sequence->present = part->pipeline;
}

static gboolean copy_field(GQuark name, const GValue *value, gpointer counts) {
  gst_structure_id_set_value(counts, name, value);
  return TRUE;
}

static GstStructure *counts_of(GstElement *tally) {
  GstStructure *counts = gst_structure_new_empty("tally");
  guint length;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(tally), &length);
  for (guint i = 0; i < length; i++) {
    if (specs[i]->flags & G_PARAM_WRITABLE)
      continue;
    GValue value = G_VALUE_INIT;
    g_object_get_property(G_OBJECT(tally), specs[i]->name,
                          g_value_init(&value, specs[i]->value_type));
    gst_structure_take_value(counts, specs[i]->name, &value);
  }
  return counts;
}

/* Keeps what a tally has counted, or what a sequence in the part has kept. */
static void keep_counts(Sequence *self, GstElement *element) {
  GstElementFactory *factory = gst_element_get_factory(element);
  g_autoptr(GstStructure) counts = NULL;
  if (G_OBJECT_TYPE(element) == G_OBJECT_TYPE(self->element)) {
    g_object_get(element, "counts", &counts, NULL);
    LOCKED(self);
    gst_structure_foreach(counts, copy_field, self->counts);
  } else if (factory && g_str_equal(GST_OBJECT_NAME(factory), "tally")) {
    counts = counts_of(element);
    LOCKED(self);
    gst_structure_set(self->counts, GST_OBJECT_NAME(element), GST_TYPE_STRUCTURE, counts, NULL);
  }
}

void part_close(Part *part) {
  Sequence *self = part->sequence;
  g_mutex_lock(&self->lock);
  part->open = FALSE;
  if (self->present == part->pipeline)
    self->present = NULL;
  g_cond_broadcast(&self->changed);
  g_mutex_unlock(&self->lock);
  g_autoptr(GstElement) pipeline = g_steal_pointer(&part->pipeline);
  if (!pipeline)
    return;
  for (GList *child = GST_BIN_CHILDREN(pipeline); child; child = child->next)
    keep_counts(self, child->data);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    inlet_detach(&part->inlets[kind]);
}

void part_free(Part *part) {
  part_close(part);
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    reel_clear(&part->inlets[kind].reel);
  g_free(part->label);
  g_free(part);
}
