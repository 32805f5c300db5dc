/* tsdemux times packets by the stream's clock (its PCR). It cuts each pause in that to half a
 * second, gives no times where the clock is missing or ahead of the packets, and starts its segment
 * after sound that is stored late. So the packets' own stamps are read on the way in, and are put
 * on the packets as they come out. The first are held back until it is known which track starts
 * first. A stream that comes with times, as a live one or HLS does, is left alone. */
#include "ts_mending.h"

#include "start_codes.h"
#include "ts_timeline.h"

#include <string.h>

/* How far past the start to wait for a track, and for how many packets. */
#define LONGEST_WAIT (3 * TS_SECOND)
enum { MOST_HELD = 2000 };
/* Less than this is a packet or two, which a decoder needs to settle. */
#define SHORTEST_LOSS (GST_SECOND / 10)

typedef struct Mender Mender;

/* One of the demuxer's pads. */
typedef struct {
  Mender *mender;
  guint stream;
  gboolean is_media; /* subtitles and data are not */
  gboolean is_opus, is_h265;
  gsize carried_zeros; /* of H.265 */
  gssize opus_left;    /* the bytes of Opus that share the last stamp, and are still to come */
  gboolean has_given;
  TsTrack track;
  GQueue placed; /* the stamps that are on the line, and whose packets are still to come */
} Output;

/* A buffer or a list of them, with the times on the line that it is to get. */
typedef struct {
  GstPad *pad;
  GstMiniObject *data;
  gboolean timed;
  gint64 shown, decoded;
} Packet;

/* The demuxer owns it. Streaming thread, or under the stream lock. */
struct Mender {
  GstElement *demuxer;
  TsStamps reader;
  TsTimeline line;
  GPtrArray *outputs;
  GQueue held;
  enum { HOLDING, FLOWING, SOUGHT, LEFT_ALONE } state;
  gboolean has_start, has_cut;
  gboolean gives_sound;              /* or has said that it does not */
  gint64 first_shown, first_decoded; /* of the held packets */
  GstClockTimeDiff lead;             /* of the line over the demuxer's times, at the last packet */
  GstClockTimeDiff offset;           /* from the line to the times that go out */
  GstSegment segment;                /* with no format after a seek, which has its own */
};

static GstClockTimeDiff to_time(gint64 ticks) {
  return ticks / 9 * 100000 + ticks % 9 * 100000 / 9;
}

static GstBuffer *first_buffer(gpointer data) {
  return GST_IS_BUFFER(data) ? data : gst_buffer_list_get(data, 0);
}

/* The demuxer takes this header off each packet of Opus. */
static gsize opus_header_size(const TsStamp *stamp) {
  gsize at = 2;
  while (at < stamp->start_size && stamp->start[at++] == 0xff)
    continue;
  at += (stamp->start[1] & 0x10 ? 2 : 0) + (stamp->start[1] & 0x08 ? 2 : 0);
  return MIN(at, stamp->start_size);
}

static GList *find_stamp(const Output *output, GQueue *stamps, GstBuffer *buffer) {
  for (GList *item = stamps->head; item; item = item->next) {
    const TsStamp *stamp = item->data;
    if (stamp->stream != output->stream)
      continue;
    gsize skipped = output->is_opus ? opus_header_size(stamp) : 0;
    gsize size = MIN(stamp->start_size - skipped, gst_buffer_get_size(buffer));
    if (gst_buffer_memcmp(buffer, 0, stamp->start + skipped, size) == 0)
      return item;
  }
  return NULL;
}

static void forget_placed(Output *output, guint kept) {
  while (output->placed.length > kept)
    g_free(g_queue_pop_head(&output->placed));
}

/* Takes the file's next stamp to the line, if it is of a track that the demuxer gives. */
static void place_next(Mender *self) {
  g_autofree TsStamp *stamp = g_queue_pop_head(&self->reader.stamps);
  Output *output = NULL;
  for (guint i = 0; i < self->outputs->len; i++)
    if (((Output *)self->outputs->pdata[i])->stream == stamp->stream)
      output = self->outputs->pdata[i];
  if (stamp->is_sound && !self->gives_sound) {
    self->gives_sound = TRUE;
    GST_ELEMENT_WARNING(self->demuxer, STREAM, DEMUX,
                        ("The transport stream has sound that its programme does not list as "
                         "such, which is left out. To keep it, remux the stream to MP4 first."),
                        (NULL));
  }
  if (!output || !output->is_media)
    return;
  gint64 cut = stamp->timed ? ts_timeline_place(&self->line, &output->track, stamp) : 0;
  if (cut > 0 && !self->has_cut) {
    self->has_cut = TRUE;
    GST_ELEMENT_WARNING(self->demuxer, STREAM, DEMUX,
                        ("The transport stream's times jump ahead by %d s. That is taken for a "
                         "join of recordings, and the pause is left out.",
                         (gint)((cut + TS_SECOND / 2) / TS_SECOND)),
                        (NULL));
  }
  g_queue_push_tail(&output->placed, g_steal_pointer(&stamp));
  forget_placed(output, MOST_HELD);
}

/* The demuxer drops damaged packets, so a stamp is found by the bytes of its packet. */
static TsStamp *take_stamp(Output *output, GstBuffer *buffer) {
  GQueue *unplaced = &output->mender->reader.stamps;
  GList *found = find_stamp(output, &output->placed, buffer);
  if (!found && (found = find_stamp(output, unplaced, buffer))) {
    for (gint count = g_queue_link_index(unplaced, found); count >= 0; count--)
      place_next(output->mender);
    found = output->placed.tail;
  }
  if (!found)
    return NULL;
  forget_placed(output, output->placed.length - g_queue_link_index(&output->placed, found));
  return g_queue_pop_head(&output->placed);
}

/* The Opus packets that share a stamp come as a list, or one by one if they had to wait. */
static TsStamp *stamp_of(Output *output, gpointer data) {
  enum { SHORTEST_HEADER = 3, TRIMS = 4 };
  GstBuffer *buffer = first_buffer(data);
  gboolean is_single = output->is_opus && GST_IS_BUFFER(data);
  gssize size = gst_buffer_get_size(buffer), stored = SHORTEST_HEADER + size / 255 + size;
  if (is_single && output->opus_left > TRIMS) {
    output->opus_left -= stored;
    return NULL;
  }
  TsStamp *stamp = output->is_media ? take_stamp(output, buffer) : NULL;
  output->opus_left = is_single && stamp ? (gssize)stamp->size - stored : 0;
  return stamp;
}

static GstClockTime moved(GstClockTime time, GstClockTimeDiff by) {
  return GST_CLOCK_TIME_IS_VALID(time) ? (GstClockTime)MAX((gint64)time + by, 0) : time;
}

/* A packet with no stamp keeps its distance from the last that had one. */
static void set_times(Mender *self, Packet *packet) {
  packet->data = gst_mini_object_make_writable(packet->data);
  GstBuffer *buffer = GST_IS_BUFFER(packet->data)
                          ? GST_BUFFER(packet->data)
                          : gst_buffer_list_get_writable(GST_BUFFER_LIST(packet->data), 0);
  buffer->pts = packet->timed ? moved(0, to_time(packet->shown) + self->offset)
                              : moved(buffer->pts, self->lead + self->offset);
  buffer->dts = packet->timed ? moved(0, to_time(packet->decoded) + self->offset)
                              : moved(buffer->dts, self->lead + self->offset);
}

static gboolean send_segment(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad, gpointer data) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  g_autoptr(GstEvent) given = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  if (peer && given) {
    GstEvent *event = gst_event_new_segment(&((Mender *)data)->segment);
    gst_event_set_seqnum(event, gst_event_get_seqnum(given));
    gst_pad_send_event(peer, event);
  }
  return TRUE;
}

static void drop_held(Mender *self) {
  for (Packet *packet; (packet = g_queue_pop_head(&self->held)); g_free(packet)) {
    gst_object_unref(packet->pad);
    g_clear_pointer(&packet->data, gst_mini_object_unref);
  }
}

static void start_by(Mender *self, gint64 shown, gint64 decoded) {
  self->first_shown = self->has_start ? MIN(self->first_shown, shown) : shown;
  self->first_decoded = MIN(self->first_decoded, MIN(decoded, shown));
  self->has_start = TRUE;
}

/* It goes straight to the peers, since the demuxer's pads may have had their end already. */
static void release(Mender *self) {
  /* The demuxer may keep a track's first packet until it has the second. */
  for (guint i = 0; i < self->outputs->len; i++) {
    const TsStamp *next = g_queue_peek_head(&((Output *)self->outputs->pdata[i])->placed);
    if (next && next->timed)
      start_by(self, next->shown, next->decoded);
  }
  self->state = FLOWING;
  self->offset = -to_time(self->first_decoded);
  self->segment.start = self->segment.position =
      moved(0, to_time(self->first_shown) + self->offset);
  gst_element_foreach_src_pad(self->demuxer, send_segment, self);
  for (GList *item = self->held.head; item; item = item->next) {
    Packet *packet = item->data;
    g_autoptr(GstPad) peer = gst_pad_get_peer(packet->pad);
    set_times(self, packet);
    if (peer && GST_IS_BUFFER(packet->data))
      gst_pad_chain(peer, GST_BUFFER(g_steal_pointer(&packet->data)));
    else if (peer)
      gst_pad_chain_list(peer, GST_BUFFER_LIST(g_steal_pointer(&packet->data)));
  }
  drop_held(self);
}

static gboolean knows_start(const Mender *self) {
  gboolean all_have_given = TRUE;
  for (guint i = 0; i < self->outputs->len; i++) {
    const Output *output = self->outputs->pdata[i];
    all_have_given &= output->has_given || !output->is_media;
  }
  return all_have_given || self->held.length >= MOST_HELD ||
         (self->has_start && self->line.now > self->first_shown + LONGEST_WAIT);
}

static void hold(Mender *self, const Packet *packet) {
  Packet *held = g_new(Packet, 1);
  *held = *packet;
  gst_object_ref(held->pad);
  gst_mini_object_ref(held->data);
  g_queue_push_tail(&self->held, held);
  if (packet->timed)
    start_by(self, packet->shown, packet->decoded);
  if (knows_start(self))
    release(self);
}

static void warn_if_early(Mender *self, const Output *output, const Packet *first) {
  GstClockTimeDiff lost = to_time(self->first_shown - first->shown);
  if (self->segment.format == GST_FORMAT_TIME && !output->track.is_late && lost > SHORTEST_LOSS)
    GST_ELEMENT_WARNING(self->demuxer, STREAM, DEMUX,
                        ("The transport stream stores its %s so late that the first %d ms are left "
                         "out. To keep them, remux the stream to MP4 first.",
                         output->track.is_sound ? "sound" : "picture", (gint)(lost / GST_MSECOND)),
                        (NULL));
}

static GstPadProbeReturn on_packet(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Output *output = data;
  Mender *self = output->mender;
  g_autofree TsStamp *stamp = stamp_of(output, info->data);
  if (output->is_h265 && GST_IS_BUFFER(info->data))
    info->data = start_codes_align(info->data, &output->carried_zeros);
  GstBuffer *buffer = first_buffer(info->data);
  Packet packet = {.pad = pad, .data = info->data};
  gboolean compares = stamp && stamp->timed && GST_BUFFER_PTS_IS_VALID(buffer);
  if (stamp && stamp->timed)
    packet = (Packet){pad, info->data, TRUE, stamp->shown, stamp->decoded};
  if (compares)
    self->lead = to_time(stamp->shown) - (gint64)GST_BUFFER_PTS(buffer);
  /* After a seek, the line goes on from where the demuxer says that it is. */
  if (self->state == SOUGHT && compares) {
    self->offset = -self->lead;
    self->state = FLOWING;
  }
  if (self->state == FLOWING && packet.timed && !output->has_given)
    warn_if_early(self, output, &packet);
  output->has_given |= packet.timed;
  if (self->state == HOLDING) {
    hold(self, &packet);
    return GST_PAD_PROBE_DROP;
  }
  if (self->state == FLOWING)
    set_times(self, &packet);
  info->data = packet.data;
  return GST_PAD_PROBE_OK;
}

static void start_after_seek(Mender *self) {
  self->state = SOUGHT;
  self->line = (TsTimeline){0};
  self->segment.format = GST_FORMAT_UNDEFINED;
  drop_held(self);
  for (guint i = 0; i < self->outputs->len; i++) {
    Output *output = self->outputs->pdata[i];
    output->track = (TsTrack){.is_sound = output->track.is_sound};
    forget_placed(output, 0);
  }
}

static GstPadProbeReturn replace_event(GstPadProbeInfo *info, GstEvent *event) {
  gst_event_set_seqnum(event, gst_event_get_seqnum(info->data));
  gst_event_unref(info->data);
  info->data = event;
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn on_event(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Mender *self = data;
  GstEventType type = GST_EVENT_TYPE(info->data);
  if (!GST_EVENT_IS_SERIALIZED(info->data) || self->state == LEFT_ALONE)
    return GST_PAD_PROBE_OK;
  if (type == GST_EVENT_FLUSH_STOP)
    start_after_seek(self);
  if (type == GST_EVENT_EOS && self->state == HOLDING)
    release(self);
  /* One that was dropped would be sent again. */
  if (type == GST_EVENT_SEGMENT && self->state == HOLDING) {
    gst_event_unref(info->data);
    return GST_PAD_PROBE_HANDLED;
  }
  if (type == GST_EVENT_SEGMENT && self->segment.format == GST_FORMAT_TIME)
    return replace_event(info, gst_event_new_segment(&self->segment));
  GstClockTime time = 0, length = 0;
  if (type == GST_EVENT_GAP)
    gst_event_parse_gap(info->data, &time, &length);
  /* The gap at 0 is how subtitles announce themselves. */
  if (time == 0 || self->state == SOUGHT)
    return GST_PAD_PROBE_OK;
  return self->state == HOLDING
             ? GST_PAD_PROBE_DROP
             : replace_event(info,
                             gst_event_new_gap(moved(time, self->lead + self->offset), length));
}

static void on_pad_added(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad, Mender *self) {
  /* A pad's name ends in its stream's ID. */
  const gchar *name = GST_PAD_NAME(pad), *id = strrchr(name, '_');
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  Output *output = g_new0(Output, 1);
  output->mender = self;
  output->stream = g_ascii_strtoull(id ? id + 1 : "", NULL, 16);
  output->track.is_sound = g_str_has_prefix(name, "audio");
  self->gives_sound |= output->track.is_sound;
  output->track.is_late = self->line.begun;
  output->track.part = self->line.part;
  output->is_media = output->track.is_sound || g_str_has_prefix(name, "video");
  const gchar *type = caps ? gst_structure_get_name(gst_caps_get_structure(caps, 0)) : "";
  output->is_opus = g_str_equal(type, "audio/x-opus");
  output->is_h265 = g_str_equal(type, "video/x-h265");
  g_ptr_array_add(self->outputs, output);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST, on_packet,
                    output, NULL);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    on_event, self, NULL);
}

static GstPadProbeReturn on_input(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Mender *self = data;
  const GstSegment *segment = NULL;
  if (GST_IS_BUFFER(info->data))
    ts_stamps_read(&self->reader, info->data);
  else if (GST_EVENT_TYPE(info->data) == GST_EVENT_SEGMENT)
    gst_event_parse_segment(info->data, &segment);
  if (!segment || segment->format != GST_FORMAT_TIME)
    return GST_PAD_PROBE_OK;
  ts_stamps_clear(&self->reader);
  self->state = LEFT_ALONE;
  return GST_PAD_PROBE_REMOVE;
}

static void output_free(gpointer data) {
  forget_placed(data, 0);
  g_free(data);
}

static void mender_free(gpointer data) {
  Mender *self = data;
  drop_held(self);
  ts_stamps_clear(&self->reader);
  g_ptr_array_unref(self->outputs);
  g_free(self);
}

void ts_mend(GstElement *demuxer) {
  Mender *self = g_new(Mender, 1);
  *self = (Mender){.demuxer = demuxer, .outputs = g_ptr_array_new_with_free_func(output_free)};
  ts_stamps_init(&self->reader);
  gst_segment_init(&self->segment, GST_FORMAT_TIME);
  g_object_set_data_full(G_OBJECT(demuxer), "gstpipe-mender", self, mender_free);
  g_autoptr(GstPad) sink = gst_element_get_static_pad(demuxer, "sink");
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_input,
                    self, NULL);
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_pad_added), self);
}
