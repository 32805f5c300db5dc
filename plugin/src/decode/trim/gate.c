#include "gate.h"

#include "common/log.h"
#include "common/release.h"
#include "decode/open_start.h"

#include <string.h>

/* Video with no keyframe in this many bytes is decoded from where it is. */
#define MOST_HELD (128 << 20)
/* How much later than its decoding a keyframe may be shown. */
#define REORDERING (GST_SECOND / 2)

typedef struct {
  gpointer data;     /* a packet or an event */
  gint64 entry;      /* its time, if a decoder can start at it */
  gboolean is_risky; /* the frames up to the next entry may then be spoilt */
} Held;

/* Its streaming thread. */
typedef struct {
  Lane *lane;
  ReaderTraits traits;
  gboolean has_decoder, may_flush, is_open, has_skipped;
  Ruler ruler;
  GQueue held;
  gsize held_size;
  GstClockTime restart, last_end; /* of sound: what makes up for times that started again */
} Gate;

static gint64 time_at(const Gate *self, GstClockTime stamp) {
  return ruler_time(&self->ruler, self->lane, stamp);
}

/* Lets go of what is held before `until`. Events go on, and packets too if they are `wanted`. */
static GstFlowReturn let_go(Gate *self, GstPad *pad, GList *until, gboolean wanted) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  GstFlowReturn flow = GST_FLOW_OK;
  while (self->held.head != until) {
    g_autofree Held *held = g_queue_pop_head(&self->held);
    gboolean is_packet = GST_IS_BUFFER(held->data);
    self->held_size -= is_packet ? gst_buffer_get_size(held->data) : 0;
    self->has_skipped |= is_packet && !wanted;
    if (peer && !is_packet)
      gst_pad_send_event(peer, held->data);
    else if (peer && wanted && (flow == GST_FLOW_OK || flow == GST_FLOW_NOT_LINKED))
      flow = gst_pad_chain(peer, held->data);
    else
      gst_mini_object_unref(held->data);
  }
  return flow;
}

/* A decoder of video would mix what it has had with what it gets now. */
static void reset_decoder(Gate *self, GstPad *pad) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  GstEvent *segment = peer ? gst_pad_get_sticky_event(peer, GST_EVENT_SEGMENT, 0) : NULL;
  if (!segment)
    return;
  self->lane->is_resetting = TRUE;
  gst_pad_send_event(peer, gst_event_new_flush_start());
  gst_pad_send_event(peer, gst_event_new_flush_stop(FALSE));
  self->lane->is_resetting = FALSE;
  gst_pad_send_event(peer, segment);
}

static GstFlowReturn open_up(Gate *self, GstPad *pad) {
  self->is_open = TRUE;
  Held *first = g_queue_peek_head(&self->held);
  if (self->has_skipped && first && GST_IS_BUFFER(first->data)) {
    log_info(self->lane->trim->bin, "Passed over the %s before %" GST_STIME_FORMAT,
             media_kind_name(self->lane->kind), GST_STIME_ARGS(first->entry));
    first->data = gst_buffer_make_writable(first->data);
    GST_BUFFER_FLAG_SET(first->data, GST_BUFFER_FLAG_DISCONT);
    self->lane->has_jumped = TRUE;
    if (self->may_flush && self->lane->kind == MEDIA_VIDEO)
      reset_decoder(self, pad);
  }
  return let_go(self, pad, NULL, TRUE);
}

/* The latest time at which decoding may start. Needs the lock. */
static gint64 latest_entry(const Gate *self, GstBuffer *packet) {
  const Trim *trim = self->lane->trim;
  if (self->lane->kind == MEDIA_AUDIO) {
    gint64 cut = trim->copies_video ? trim->lanes[MEDIA_VIDEO].entry : trim->start;
    return cut == NO_TIME ? NO_TIME : cut - RUN_UP;
  }
  if (!self->lane->is_copied)
    return trim->start - (self->traits & READER_LACKS_PTS ? REORDERING : 0);
  gboolean is_timed = GST_BUFFER_DURATION_IS_VALID(packet);
  return trim->start + (is_timed ? MIN(packet->duration / 2, UNSEEN_STEP) : GST_MSECOND);
}

/* Drops all before the last packet at which decoding may start. Gives the time of what is first. */
static gint64 skip(Gate *self, GstPad *pad, gint64 limit) {
  GList *best = NULL, *last = NULL;
  for (GList *item = self->held.head; item; item = item->next) {
    gint64 entry = ((Held *)item->data)->entry;
    if (entry > limit && (best || self->lane->kind == MEDIA_VIDEO))
      break;
    if (entry > limit)
      return entry;
    if (entry == NO_TIME)
      continue;
    best = ((Held *)item->data)->is_risky ? last : item;
    last = item;
  }
  if (!best)
    return NO_TIME;
  let_go(self, pad, best, FALSE);
  return ((Held *)best->data)->entry;
}

static Held *hold(Gate *self, gpointer data, gint64 entry) {
  Held *held = g_new(Held, 1);
  *held = (Held){data, entry, FALSE};
  g_queue_push_tail(&self->held, held);
  self->held_size += GST_IS_BUFFER(data) ? gst_buffer_get_size(data) : 0;
  return held;
}

/* Tells the trim how far the lane has come, and opens the gate if it is time. At the stream's end,
 * that is waited for. */
static GstFlowReturn advance(Gate *self, GstPad *pad, gint64 now, gboolean is_last) {
  Lane *lane = self->lane;
  Trim *trim = lane->trim;
  g_mutex_lock(&trim->lock);
  gboolean is_stale = lane->is_flushing;
  if (!is_stale) {
    lane->now = MAX(lane->now, now);
    lane->is_near |= is_last || now > trim->start + UNSEEN_STEP;
    trim_decide(trim);
  }
  while (!lane->is_flushing && !trim->is_stopping &&
         (trim->phase == TRIM_SEEKING || (is_last && trim->phase != TRIM_SETTLED)))
    g_cond_wait(&trim->changed, &trim->lock);
  gboolean is_cut_off = lane->is_flushing || trim->is_stopping;
  gboolean opens = lane->is_near && trim->phase == TRIM_SETTLED;
  g_mutex_unlock(&trim->lock);
  return is_cut_off ? GST_FLOW_FLUSHING : opens ? open_up(self, pad) : GST_FLOW_OK;
}

/* Files of sound that are joined end to end may each count from zero. */
static GstBuffer *counted_on(Gate *self, GstBuffer *packet) {
  if (!GST_BUFFER_PTS_IS_VALID(packet) || self->traits & (READER_SEEKS | READER_LACKS_PTS))
    return packet;
  if (packet->pts + self->restart + RUN_UP < self->last_end)
    self->restart = self->last_end - packet->pts;
  packet = gst_buffer_make_writable(packet);
  packet->dts = packet->pts += self->restart;
  self->last_end = packet->pts + (GST_BUFFER_DURATION_IS_VALID(packet) ? packet->duration : 0);
  return packet;
}

static GstFlowReturn take_packet(Gate *self, GstPad *pad, GstBuffer *packet) {
  Lane *lane = self->lane;
  Trim *trim = lane->trim;
  gboolean is_sound = lane->kind == MEDIA_AUDIO;
  packet = is_sound && trim->start > 0 ? counted_on(self, packet) : packet;
  gint64 shown = time_at(self, GST_BUFFER_PTS_IS_VALID(packet) ? packet->pts : packet->dts);
  gint64 now = GST_BUFFER_DTS_IS_VALID(packet) ? MIN(shown, time_at(self, packet->dts)) : shown;
  Entry kind = is_sound ? ENTRY_CLEAN : open_start_entry(pad, packet);
  /* Frames that are timed by their order must all come out. */
  gboolean is_entry = kind > (self->traits & READER_LACKS_PTS ? ENTRY_OPEN : ENTRY_NONE);
  /* In 1.26, libav may spoil a first group that is open, for all the mending. */
  hold(self, packet, is_entry ? shown : NO_TIME)->is_risky =
      kind == ENTRY_OPEN && self->has_decoder && !release_is_before(23);
  if (is_entry && shown != NO_TIME) {
    g_mutex_lock(&trim->lock);
    gint64 limit = latest_entry(self, packet);
    g_mutex_unlock(&trim->lock);
    gint64 entry = skip(self, pad, limit);
    /* A decoder of sound keeps back what is before its segment. */
    if (is_sound && self->has_decoder && entry != NO_TIME)
      entry = MAX(entry, time_at(self, self->ruler.now.start));
    LOCKED(trim);
    lane->entry = lane->is_flushing ? NO_TIME : entry;
  }
  gboolean is_full = self->held_size > MOST_HELD || (now == NO_TIME && trim->start == 0);
  return advance(self, pad, is_full ? NO_END : now, FALSE);
}

static GstPadProbeReturn handled(GstPadProbeInfo *info, GstFlowReturn flow) {
  GST_PAD_PROBE_INFO_FLOW_RETURN(info) = flow;
  return GST_PAD_PROBE_HANDLED;
}

static GstPadProbeReturn on_packet(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Gate *self = data;
  Lane *lane = self->lane;
  Trim *trim = lane->trim;
  GstBuffer *packet = info->data;
  if (self->is_open) {
    LOCKED(trim);
    if (!lane->is_done)
      return GST_PAD_PROBE_OK;
    /* Some demuxers stop as soon as one of their streams has had enough. */
    const Lane *other = &trim->lanes[!lane->kind];
    gst_buffer_unref(packet);
    return handled(info, !other->cutter || other->is_done ? GST_FLOW_EOS : GST_FLOW_OK);
  }
  gboolean is_wanted =
      lane->is_measuring ? time_at(self, packet->pts) < trim->start - RUN_UP
                         : GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_HEADER) &&
                               !GST_BUFFER_PTS_IS_VALID(packet) && !GST_BUFFER_DTS_IS_VALID(packet);
  if (is_wanted && self->held.length == 0)
    return GST_PAD_PROBE_OK;
  return handled(info, take_packet(self, pad, packet));
}

static void held_free(gpointer data) {
  gst_mini_object_unref(((Held *)data)->data);
  g_free(data);
}

/* Caps and tags are not sent again after a flush, so those are kept. */
static void forget(Gate *self) {
  for (GList *item = self->held.head, *next; item; item = next) {
    gpointer data = ((Held *)item->data)->data;
    next = item->next;
    if (GST_IS_BUFFER(data) || GST_EVENT_TYPE(data) == GST_EVENT_SEGMENT) {
      held_free(item->data);
      g_queue_delete_link(&self->held, item);
    }
  }
  self->held_size = self->restart = self->last_end = 0;
  self->has_skipped = FALSE;
  self->ruler.was_sought = TRUE;
}

static GstPadProbeReturn on_flush(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Gate *self = data;
  Lane *lane = self->lane;
  gboolean starts = GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_START;
  if (!starts)
    forget(self);
  LOCKED(lane->trim);
  lane->is_flushing = starts;
  if (lane->trim->phase != TRIM_SETTLED) {
    lane->now = lane->entry = NO_TIME;
    lane->is_near = FALSE;
  }
  g_cond_broadcast(&lane->trim->changed);
  return GST_PAD_PROBE_OK;
}

static void set_segment(Gate *self, GstEvent *event) {
  gst_event_copy_segment(event, &self->ruler.now);
  if (self->lane->first.format == GST_FORMAT_UNDEFINED)
    self->lane->first = self->ruler.now;
}

static GstPadProbeReturn on_event(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Gate *self = data;
  GstEvent *event = info->data;
  GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
    return on_flush(pad, info, data);
  gboolean was_open = self->is_open;
  if (type == GST_EVENT_SEGMENT)
    set_segment(self, event);
  if (type == GST_EVENT_GAP && !was_open) {
    GstClockTime stamp;
    gst_event_parse_gap(event, &stamp, NULL);
    if (time_at(self, stamp) > self->lane->trim->start)
      advance(self, pad, time_at(self, stamp), FALSE);
  }
  /* A frame is to last until the next, and a gap would send it on before that is known. */
  if (type == GST_EVENT_GAP)
    return self->is_open && (self->lane->kind == MEDIA_AUDIO || self->lane->is_copied)
               ? GST_PAD_PROBE_OK
               : GST_PAD_PROBE_DROP;
  if (was_open || !GST_EVENT_IS_SERIALIZED(event))
    return GST_PAD_PROBE_OK;
  if (type == GST_EVENT_EOS) {
    advance(self, pad, NO_TIME, TRUE);
    if (self->is_open)
      return GST_PAD_PROBE_OK;
    gst_event_unref(event);
    return GST_PAD_PROBE_HANDLED;
  }
  if (self->held.length == 0)
    return GST_PAD_PROBE_OK;
  hold(self, event, NO_TIME);
  /* The keyframe that leads up to a later edit is no start for this one. */
  if (type == GST_EVENT_SEGMENT)
    advance(self, pad, time_at(self, self->ruler.now.start), FALSE);
  return GST_PAD_PROBE_HANDLED;
}

static void gate_free(gpointer data) {
  Gate *self = data;
  g_list_free_full(self->held.head, held_free);
  g_free(self);
}

/* The pad that feeds the decoder behind `pad`, or NULL if it has none. */
static GstPad *before_decoder(GstPad *pad) {
  g_autoptr(GstElement) element = gst_pad_get_parent_element(pad);
  const gchar *class =
      element ? gst_element_class_get_metadata(GST_ELEMENT_GET_CLASS(element), "klass") : NULL;
  if (class && strstr(class, "Codec") && strstr(class, "Decoder")) {
    g_autoptr(GstPad) input = gst_element_get_static_pad(element, "sink");
    return input ? gst_pad_get_peer(input) : NULL;
  }
  g_autoptr(GstPad) inner =
      GST_IS_GHOST_PAD(pad) ? gst_ghost_pad_get_target(GST_GHOST_PAD(pad)) : NULL;
  return inner ? before_decoder(inner) : NULL;
}

/* Xvid and DivX pack two frames into one packet, and a decoder that starts among those times what
 * follows a frame late. The simple profile has no B-frames to pack. */
static gboolean may_be_packed(const Trim *trim, GstPad *feed) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(feed);
  g_autoptr(GstCaps) part_2 = gst_caps_from_string("video/x-divx; video/mpeg, mpegversion=4");
  return trim->traits & READER_LACKS_PTS && caps && gst_caps_can_intersect(caps, part_2) &&
         g_strcmp0(gst_structure_get_string(gst_caps_get_structure(caps, 0), "profile"), "simple");
}

void gate_add(Lane *lane, GstPad *pad) {
  Trim *trim = lane->trim;
  g_autoptr(GstPad) feed = before_decoder(pad);
  g_autoptr(GstPad) input = feed ? gst_pad_get_peer(feed) : NULL;
  /* The bins that decode the alpha of VP8 and VP9 may hang after a flush, and need none. */
  gboolean is_bin = input && GST_IS_BIN(GST_PAD_PARENT(input));
  Gate *self = g_new(Gate, 1);
  g_mutex_lock(&trim->lock);
  if (feed && (trim->traits & READER_TIMES_ONLY_RAW || may_be_packed(trim, feed)))
    trim->traits = 0;
  if (is_bin)
    trim->traits &= ~READER_SEEKS;
  *self = (Gate){.lane = lane,
                 .traits = trim->traits,
                 .has_decoder = feed != NULL,
                 .may_flush = feed && !is_bin};
  /* With no times to go by, all is decoded. */
  if (!(trim->traits & READER_TIMES) && !trim->copies_video)
    trim->phase = TRIM_SETTLED;
  self->is_open = trim->phase == TRIM_SETTLED;
  g_mutex_unlock(&trim->lock);
  pad = feed ? feed : pad;
  g_autoptr(GstEvent) segment = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  if (segment)
    set_segment(self, segment);
  g_object_set_data_full(G_OBJECT(pad), "gstpipe-gate", self, gate_free);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    on_event, self, NULL);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, on_packet, self, NULL);
}

static GstPadProbeReturn refuse(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                G_GNUC_UNUSED gpointer data) {
  gst_buffer_unref(info->data);
  return handled(info, GST_FLOW_NOT_LINKED);
}

void trim_ignore(GstPad *pad) {
  g_autoptr(GstPad) feed = before_decoder(pad);
  if (feed)
    gst_pad_add_probe(feed, GST_PAD_PROBE_TYPE_BUFFER, refuse, NULL, NULL);
}
