/* A decoder cuts its output to the segment, to the sample. So each file's frames get a segment that
 * holds only its true sound, as an edit list gives them in an MP4. */
#include "mp3_gapless.h"

#include "xing.h"

/* The parser owns it. Streaming thread. */
typedef struct {
  gboolean is_bare; /* it reads a file of its own, not the packets of a container */
  gboolean is_own;  /* the event that is passing is one of ours */
  GstSegment segment;
  Xing header; /* of the file whose first frame is next */
  gboolean has_header;
  GstClockTime end;  /* of the last frame so far, or none before the first */
  GstClockTime last; /* where the frames of the present file end, or none */
  GstClockTime lead; /* where the sound of the first file starts */
  gint added_time;   /* by the first file's encoder, in nanoseconds; atomic */
} Gapless;

/* From 1.24 the parser acts on the name LAME, but not on FFmpeg's, and only with some decoders. */
static GstPadProbeReturn hide_lame(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment = NULL;
  if (event)
    gst_event_parse_segment(event, &segment);
  GstMapInfo map;
  if ((segment && segment->format != GST_FORMAT_BYTES) ||
      !gst_buffer_map(info->data, &map, GST_MAP_READ))
    return GST_PAD_PROBE_REMOVE;
  ((Gapless *)data)->is_bare = TRUE;
  Mp3Frame frame;
  Xing xing = {0};
  gsize at = 0;
  while (at < map.size && !xing_read(map.data + at, map.size - at, &frame, &xing))
    at++;
  gboolean is_named = xing.lame > 0 && map.data[at + xing.lame + 1] == 'A';
  gst_buffer_unmap(info->data, &map);
  if (is_named) {
    info->data = gst_buffer_make_writable(info->data);
    gst_buffer_fill(info->data, at + xing.lame, "Lame", 4);
  }
  return GST_PAD_PROBE_REMOVE;
}

static gboolean leads_to_decoder(GstPad *pad) {
  g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
  g_autoptr(GstElement) next = peer ? gst_pad_get_parent_element(peer) : NULL;
  GstElementFactory *factory = next ? gst_element_get_factory(next) : NULL;
  if (!factory || gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_DECODER))
    return factory != NULL;
  g_autoptr(GstPad) output = gst_element_get_static_pad(next, "src");
  return output && leads_to_decoder(output);
}

/* Goes on, with no gap in running time, with the sound from `start` to `stop`. */
static void begin_part(Gapless *self, GstPad *pad, GstClockTime start, GstClockTime stop) {
  GstSegment *segment = &self->segment;
  if (GST_CLOCK_TIME_IS_VALID(self->end)) {
    GstClockTime reached = CLAMP(self->end, segment->start, segment->stop);
    segment->time += reached - segment->start;
    segment->base += (reached - segment->start) / segment->rate;
  }
  segment->start = segment->position = start;
  segment->stop = stop;
  self->is_own = TRUE;
  gst_pad_push_event(pad, gst_event_new_segment(segment));
  self->is_own = FALSE;
}

/* The parser's times are sums of rounded durations, so those of samples must be too. */
static GstClockTime time_of(guint64 sample, GstBuffer *first, Mp3Frame frame) {
  return first->pts + sample / frame.samples * first->duration +
         gst_util_uint64_scale_round(sample % frame.samples, GST_SECOND, frame.rate);
}

static void begin_file(Gapless *self, GstPad *pad, GstBuffer *first, Mp3Frame frame) {
  Xing xing = self->header;
  guint64 all = (guint64)xing.frames * frame.samples, added = xing.delay + xing.padding;
  guint64 skipped = xing.lame ? xing.delay + MP3_DECODER_DELAY : 0;
  gboolean is_counted = xing.lame && all > added;
  GstClockTime start = time_of(skipped, first, frame);
  if (!GST_CLOCK_TIME_IS_VALID(self->lead)) {
    self->lead = start;
    g_atomic_int_set(&self->added_time, is_counted ? added * GST_SECOND / frame.rate : 0);
  }
  self->last = is_counted ? time_of(all, first, frame) : GST_CLOCK_TIME_NONE;
  begin_part(self, pad, start,
             is_counted ? time_of(skipped + all - added, first, frame) : GST_CLOCK_TIME_NONE);
}

static GstPadProbeReturn on_frame(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Gapless *self = data;
  GstBuffer *buffer = info->data;
  if (!self->is_bare || self->segment.format != GST_FORMAT_TIME || self->segment.rate < 0 ||
      !GST_BUFFER_PTS_IS_VALID(buffer) || !GST_BUFFER_DURATION_IS_VALID(buffer))
    return GST_PAD_PROBE_OK;
  guint8 start[XING_LONGEST];
  gsize size = gst_buffer_extract(buffer, 0, start, sizeof start);
  Mp3Frame frame = {0};
  if (xing_read(start, size, &frame, &self->header) && leads_to_decoder(pad)) {
    /* After a seek to near the start, the segment is right already. */
    self->has_header = GST_CLOCK_TIME_IS_VALID(self->end) || !GST_CLOCK_TIME_IS_VALID(self->lead);
    return GST_PAD_PROBE_DROP;
  }
  if (self->has_header && frame.rate > 0) {
    begin_file(self, pad, buffer, frame);
  } else if (buffer->pts + buffer->duration / 2 > self->last) {
    self->last = GST_CLOCK_TIME_NONE;
    gboolean was_sought = !GST_CLOCK_TIME_IS_VALID(self->end);
    begin_part(self, pad, was_sought ? self->segment.start : buffer->pts, GST_CLOCK_TIME_NONE);
  }
  self->has_header = FALSE;
  self->end = buffer->pts + buffer->duration;
  return GST_PAD_PROBE_OK;
}

/* The parser's own segments come at the start and after each seek. */
static GstPadProbeReturn on_event(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Gapless *self = data;
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_SEGMENT || self->is_own)
    return GST_PAD_PROBE_OK;
  GstClockTime stop = self->segment.stop;
  gst_event_copy_segment(info->data, &self->segment);
  self->end = GST_CLOCK_TIME_NONE;
  if (!GST_CLOCK_TIME_IS_VALID(self->lead) || self->segment.rate < 0)
    return GST_PAD_PROBE_OK;
  self->segment.start += self->lead;
  self->segment.stop = MIN(self->segment.stop, MAX(stop, self->segment.start));
  g_autoptr(GstEvent) given = info->data;
  info->data = gst_event_new_segment(&self->segment);
  gst_event_set_seqnum(info->data, gst_event_get_seqnum(given));
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn on_answer(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                   gpointer data) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gint64 length = 0, added = g_atomic_int_get(&((Gapless *)data)->added_time);
  if (GST_QUERY_TYPE(info->data) == GST_QUERY_DURATION)
    gst_query_parse_duration(info->data, &format, &length);
  if (format == GST_FORMAT_TIME && length > added)
    gst_query_set_duration(info->data, format, length - added);
  return GST_PAD_PROBE_OK;
}

void mp3_gapless_mend(GstElement *parser) {
  Gapless *self = g_new(Gapless, 1);
  *self = (Gapless){.last = GST_CLOCK_TIME_NONE, .lead = GST_CLOCK_TIME_NONE};
  g_object_set_data_full(G_OBJECT(parser), "gstpipe-gapless", self, g_free);
  g_autoptr(GstPad) sink = gst_element_get_static_pad(parser, "sink");
  g_autoptr(GstPad) src = gst_element_get_static_pad(parser, "src");
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER, hide_lame, self, NULL);
  gst_pad_add_probe(src, GST_PAD_PROBE_TYPE_BUFFER, on_frame, self, NULL);
  gst_pad_add_probe(src, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, self, NULL);
  gst_pad_add_probe(src, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PULL, on_answer,
                    self, NULL);
}
