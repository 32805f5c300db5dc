#include "common/log.h"
#include "cutter.h"
#include "filters/frame_times.h"
#include "gate.h"

/* Less than this is read sooner than it is sought. */
#define SHORTEST_SEEK (3 * GST_SECOND)
/* Tracks are stored no further apart than this. */
#define INTERLEAVING (3 * GST_SECOND)

#define FOR_LANES(lane, trim)                                                                      \
  for (Lane *lane = (trim)->lanes; lane < (trim)->lanes + MEDIA_KINDS; lane++)                     \
    if (lane->cutter)

static gint64 origin_of(const GstSegment *first) {
  return first->time + first->offset - first->base;
}

gint64 ruler_time(const Ruler *self, const Lane *lane, GstClockTime stamp) {
  Trim *trim = lane->trim;
  LOCKED(trim);
  const GstSegment *by =
      self->was_sought && trim->traits & READER_KEEPS_STAMPS ? &lane->first : &self->now;
  if (!GST_CLOCK_TIME_IS_VALID(stamp) || by->format != GST_FORMAT_TIME)
    return NO_TIME;
  gint64 stream_time = stamp - by->start + by->time;
  trim->is_lead_fixed = TRUE;
  return stream_time - origin_of(self->was_sought ? &lane->first : by) - trim->lead;
}

gint64 trim_origin(const Lane *lane) {
  return origin_of(&lane->first) + lane->trim->lead;
}

gchar *trim_clock_time(gint64 time) {
  gint64 all = (MAX(time, 0) + GST_MSECOND / 2) / GST_MSECOND;
  gint hours = all / 3600000, minutes = all / 60000 % 60, seconds = all / 1000 % 60;
  GString *text = g_string_new(NULL);
  if (hours > 0)
    g_string_printf(text, "%d:", hours);
  g_string_append_printf(text, "%0*d:%02d", hours > 0 ? 2 : 1, minutes, seconds);
  if (all % 1000 > 0)
    g_string_append_printf(text, ".%03d", (gint)(all % 1000));
  while (all % 1000 > 0 && text->str[text->len - 1] == '0')
    g_string_truncate(text, text->len - 1);
  return g_string_free(text, FALSE);
}

/* A streaming thread cannot flush itself, so this has another. */
static void seek(G_GNUC_UNUSED GstElement *bin, gpointer data) {
  Trim *self = data;
  g_mutex_lock(&self->lock);
  Lane *lead = &self->lanes[self->lanes[MEDIA_VIDEO].cutter ? MEDIA_VIDEO : MEDIA_AUDIO];
  gboolean is_wanted = !self->is_stopping;
  gint64 target = self->target, position = target > 0 ? MAX(target + trim_origin(lead), 0) : 0;
  g_mutex_unlock(&self->lock);
  log_info(self->bin, "Seeking to %" GST_TIME_FORMAT, GST_TIME_ARGS(target));
  GstSeekFlags flags = GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_BEFORE;
  gboolean has_moved =
      is_wanted && gst_pad_push_event(lead->input, gst_event_new_seek(1, GST_FORMAT_TIME, flags,
                                                                      GST_SEEK_TYPE_SET, position,
                                                                      GST_SEEK_TYPE_NONE, -1));
  LOCKED(self);
  self->may_seek = has_moved && target > 0;
  self->phase = TRIM_SEARCHING;
  trim_decide(self);
  g_cond_broadcast(&self->changed);
}

static void seek_to(Trim *self, gint64 target) {
  self->phase = TRIM_SEEKING;
  self->target = MAX(target, 0);
  gst_element_call_async(GST_ELEMENT(self->bin), seek, self, NULL);
}

/* Where the part starts, by what has been found so far. */
static gint64 likely_cut(Trim *self) {
  gint64 keyframe = self->lanes[MEDIA_VIDEO].entry;
  if (!self->copies_video || keyframe == NO_TIME)
    return self->start;
  return self->start == 0 ? MIN(keyframe, 0) : keyframe;
}

/* The packets that lead up to a file's sound are kept, and copied video waits for them. */
static gint64 lead_in_before(Trim *self, gint64 cut) {
  const Lane *sound = &self->lanes[MEDIA_AUDIO];
  gboolean is_kept = self->copies_video && self->start == 0 && sound->is_copied;
  return is_kept && sound->entry > cut - RUN_UP / 4 ? MAX(cut - sound->entry, 0) : 0;
}

static gboolean has_overshot(Lane *lane, gint64 cut) {
  if (lane->kind == MEDIA_VIDEO)
    return lane->entry == NO_TIME;
  return lane->entry > cut - (lane->is_copied ? 0 : RUN_UP / 2);
}

void trim_decide(Trim *self) {
  if (self->phase != TRIM_SEARCHING || self->is_stopping)
    return;
  gboolean has_sought = self->target != NO_TIME;
  gboolean all_begun = TRUE, all_known = TRUE, any_near = FALSE, overshot = FALSE;
  gint64 latest = NO_TIME, cut = likely_cut(self);
  FOR_LANES(lane, self) {
    all_begun &= lane->now != NO_TIME;
    all_known &= lane->entry != NO_TIME || lane->is_near;
    any_near |= lane->is_near && (!self->copies_video || lane->kind == MEDIA_VIDEO);
    overshot |= has_overshot(lane, cut);
    latest = MAX(latest, lane->now);
  }
  if (self->may_seek && !has_sought && all_begun && !any_near &&
      latest < self->start - SHORTEST_SEEK)
    seek_to(self, self->start - 2 * RUN_UP);
  gboolean needs_all = has_sought || (self->copies_video && self->traits & READER_HAS_EDITS);
  if (!any_near || (needs_all && !all_known && latest < self->start + INTERLEAVING))
    return;
  if (has_sought && overshot && self->may_seek) {
    seek_to(self, MIN(cut - 2 * RUN_UP, self->start - 3 * (self->start - self->target)));
    return;
  }
  gint64 lead_in = lead_in_before(self, cut);
  self->lanes[MEDIA_VIDEO].lead_in = self->lanes[MEDIA_AUDIO].lead_in = lead_in;
  self->cut = cut - lead_in;
  self->phase = TRIM_SETTLED;
  g_cond_broadcast(&self->changed);
}

void trim_finish(Lane *lane) {
  Trim *self = lane->trim;
  g_mutex_lock(&self->lock);
  lane->is_done = TRUE;
  gboolean all_done = TRUE;
  gint64 last = 0;
  FOR_LANES(each, self) {
    all_done &= each->is_done;
    last = MAX(last, each->last);
  }
  g_mutex_unlock(&self->lock);
  if (!all_done || self->start == 0 || last > self->start)
    return;
  g_autofree gchar *start = trim_clock_time(self->start);
  g_autofree gchar *end = trim_clock_time(last);
  GST_ELEMENT_ERROR(
      self->bin, STREAM, FAILED,
      ("The start, %s, is past the end of the media, at %s. Give an earlier one.", start, end),
      (NULL));
}

static GstPadProbeReturn note_first_packet(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Trim *self = data;
  GstBuffer *packet = info->data;
  GstClockTime stamp = GST_BUFFER_PTS_IS_VALID(packet) ? packet->pts : packet->dts;
  g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  if (!GST_CLOCK_TIME_IS_VALID(stamp) || !event)
    return GST_PAD_PROBE_OK;
  const GstSegment *segment;
  gst_event_parse_segment(event, &segment);
  gint64 time = MAX((gint64)(stamp - segment->start + segment->base), 0);
  LOCKED(self);
  if (!self->is_lead_fixed)
    self->lead = self->has_lead ? MIN(self->lead, time) : time;
  self->has_lead = TRUE;
  return GST_PAD_PROBE_REMOVE;
}

static void on_reader_pad(G_GNUC_UNUSED GstElement *reader, GstPad *pad, Trim *self) {
  if (g_str_has_prefix(GST_PAD_NAME(pad), "video") || g_str_has_prefix(GST_PAD_NAME(pad), "audio"))
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, note_first_packet, self, NULL);
}

void trim_notice(Trim *self, GstElement *element) {
  ReaderTraits traits;
  LOCKED(self);
  if (self->reader || !reader_traits(element, &traits))
    return;
  self->reader = gst_object_ref(element);
  self->traits = traits;
  if (traits & READER_STARTS_LATE && (self->start > 0 || self->end != NO_END || self->copies_video))
    g_signal_connect(element, "pad-added", G_CALLBACK(on_reader_pad), self);
}

static GstElement *add(Trim *self, GstElement *element) {
  gst_bin_add(self->bin, element);
  gst_element_sync_state_with_parent(element);
  return element;
}

static void make_lane(Trim *self, Lane *lane) {
  GstElement *cutter = add(self, cutter_new(lane));
  if (!lane->is_copied) {
    lane->front =
        add(self, lane->kind == MEDIA_VIDEO ? g_object_new(frame_times_get_type(), NULL)
                                            : gst_element_factory_make("audioconvert", NULL));
    lane->is_measuring = lane->kind == MEDIA_AUDIO;
    gst_element_link_pads_full(lane->front, "src", cutter, "sink", GST_PAD_LINK_CHECK_NOTHING);
  }
  lane->input = gst_element_get_static_pad(lane->front ? lane->front : cutter, "sink");
  LOCKED(self);
  lane->cutter = cutter;
}

GstPad *trim_attach(Trim *self, MediaKind kind, GstPad *pad, gboolean is_copied) {
  Lane *lane = &self->lanes[kind];
  if (!lane->cutter) {
    lane->is_copied = is_copied;
    make_lane(self, lane);
  }
  gst_pad_link_full(pad, lane->input, GST_PAD_LINK_CHECK_NOTHING);
  gate_add(lane, pad);
  return gst_element_get_static_pad(lane->cutter, "src");
}

gboolean trim_is_vacant(Trim *self, MediaKind kind) {
  return self->lanes[kind].cutter && !gst_pad_is_linked(self->lanes[kind].input);
}

void trim_open(Trim *self) {
  gboolean may_seek =
      self->start > 0 && self->reader && reader_can_seek(self->reader, self->traits);
  FOR_LANES(lane, self) {
    if (trim_is_vacant(self, lane->kind))
      gst_pad_send_event(lane->input, gst_event_new_eos());
  }
  LOCKED(self);
  if (self->phase != TRIM_OPENING)
    return;
  if (!self->lanes[MEDIA_VIDEO].cutter) {
    self->copies_video = FALSE;
    self->cut = self->start;
  }
  self->may_seek = may_seek;
  self->phase = TRIM_SEARCHING;
  trim_decide(self);
}

void trim_start(Trim *self, GstClockTime start, GstClockTime end, gboolean copies_video) {
  LOCKED(self);
  self->start = MIN(start, NO_END / 4);
  self->end = end < NO_END / 4 ? (gint64)end : NO_END;
  self->copies_video = copies_video;
  self->phase = TRIM_OPENING;
  self->is_stopping = FALSE;
  self->traits = self->lead = 0;
  self->has_lead = self->is_lead_fixed = FALSE;
  self->target = NO_TIME;
  self->cut = copies_video ? NO_TIME : self->start;
  for (MediaKind kind = 0; kind < MEDIA_KINDS; kind++)
    self->lanes[kind] = (Lane){.trim = self, .kind = kind, .now = NO_TIME, .entry = NO_TIME};
}

void trim_interrupt(Trim *self) {
  LOCKED(self);
  self->is_stopping = TRUE;
  g_cond_broadcast(&self->changed);
  while (self->phase == TRIM_SEEKING)
    g_cond_wait(&self->changed, &self->lock);
}

static void take_out(Trim *self, GstElement **element) {
  if (!*element)
    return;
  gst_element_set_state(*element, GST_STATE_NULL);
  gst_bin_remove(self->bin, g_steal_pointer(element));
}

void trim_stop(Trim *self) {
  FOR_LANES(lane, self) {
    g_clear_object(&lane->input);
    take_out(self, &lane->front);
    take_out(self, &lane->cutter);
  }
  g_clear_object(&self->reader);
}

Trim *trim_new(GstBin *bin) {
  Trim *self = g_new0(Trim, 1);
  self->bin = bin;
  g_mutex_init(&self->lock);
  g_cond_init(&self->changed);
  return self;
}

void trim_free(Trim *self) {
  g_clear_object(&self->reader);
  g_mutex_clear(&self->lock);
  g_cond_clear(&self->changed);
  g_free(self);
}
