/* qtdemux trusts the lengths in an index too far. It passes over a track that is much shorter than
 * the movie, ends a trimmed track early, and stops at a length that is wrong. So the index is
 * changed on its way in: the movie has no length, and each track has that of its samples.
 *
 * It also misreads the range of colours, and knows no matrix that mirrors or scales. Those are
 * corrected on the way out. */
#include "mp4_mending.h"

#include "common/bytes.h"
#include "orientation.h"
#include "sinks/mp4/mp4_box.h"
#include "sound/mp4_gapless.h"

#include <gst/base/gstadapter.h>
#include <gst/video/video.h>
#include <string.h>

enum { LONGEST_HEADER = 16, LONGEST_INDEX = 1 << 28, NONSENSE_WAIT = 1 << 28 };

typedef struct {
  guint id;
  gboolean full_range, edited;
  const gchar *orientation;
  Mp4Gapless gapless;
} Track;

/* The demuxer owns it. Only its streaming thread writes, and `length` before there is a pad. */
typedef struct {
  GArray *tracks;
  GstClockTime length; /* 0 if the index was left as it is */
  /* For a file that is pushed in: what is held back, its offset, and that of the next box. */
  GstAdapter *held;
  guint64 offset, next_box;
} Movie;

/* A box's fields from `offset` on, which is `wide_offset` in its version with 64-bit times. */
static GstByteReader fields_of(const Mp4Box *box, guint offset, guint wide_offset, guint *width) {
  GstByteReader fields = box->body;
  *width = mp4_take(&fields, 4) >> 24 == 1 ? 8 : 4;
  if (!gst_byte_reader_set_pos(&fields, *width == 8 ? wide_offset : offset))
    fields.byte = fields.size;
  return fields;
}

/* Sets the length in an mvhd or an mdhd, and gives the box's time scale. */
static guint set_length(const Mp4Box *header, guint64 length) {
  guint width;
  GstByteReader fields = fields_of(header, 12, 20, &width);
  guint scale = mp4_take(&fields, 4);
  if (gst_byte_reader_get_remaining(&fields) >= width)
    mp4_set((guint8 *)fields.data + fields.byte, width == 4 && length > G_MAXUINT32 ? 0 : length,
            width);
  return scale;
}

static GstClockTime to_time(guint64 units, guint scale) {
  return scale > 0 ? gst_util_uint64_scale(units, GST_SECOND, scale) : 0;
}

/* The longest wait of a sample between being decoded and being shown, unless that is nonsense.
 * qtdemux ignores all such waits if one is much longer than the track. */
static guint64 longest_wait(const Mp4Box *trak) {
  Mp4Box waits;
  if (!mp4_box_find(trak, "mdia/minf/stbl/ctts", &waits))
    return 0;
  guint width;
  guint64 longest = 0;
  for (GstByteReader runs = fields_of(&waits, 8, 8, &width); runs.byte + 8 <= runs.size;) {
    mp4_take(&runs, 4);
    gint64 wait = (gint32)mp4_take(&runs, 4);
    longest = MAX(longest, (guint64)ABS(wait));
  }
  return longest < NONSENSE_WAIT ? longest : 0;
}

/* Corrects a track's length, and gives the time for which it is shown. */
static GstClockTime measure(const Mp4Box *trak, guint movie_scale) {
  Mp4Box times, header, edits;
  if (!mp4_box_find(trak, "mdia/minf/stbl/stts", &times) ||
      !mp4_box_find(trak, "mdia/mdhd", &header))
    return 0;
  guint width;
  guint64 sampled = 0, edited = 0;
  for (GstByteReader runs = fields_of(&times, 8, 8, &width); runs.byte + 8 <= runs.size;) {
    guint64 count = mp4_take(&runs, 4);
    gint32 step = mp4_take(&runs, 4);
    sampled += count * MAX(step, 0);
  }
  guint64 wait = longest_wait(trak);
  guint scale = set_length(&header, MAX(sampled, wait));
  if (mp4_box_find(trak, "edts/elst", &edits)) {
    for (GstByteReader list = fields_of(&edits, 8, 8, &width);
         list.byte + 2 * width + 4 <= list.size; list.byte += width + 4)
      edited += mp4_take(&list, width);
  }
  return edited > 0 ? to_time(edited, movie_scale) : to_time(sampled, scale);
}

static gboolean is_video(const Mp4Box *trak) {
  Mp4Box handler;
  return mp4_box_find(trak, "mdia/hdlr", &handler) && handler.body.size >= 12 &&
         memcmp(handler.body.data + 8, "vide", 4) == 0;
}

static gboolean is_full_range(const Mp4Box *trak) {
  enum { VIDEO_FIELDS = 78, RANGE_FLAG = 10 };
  Mp4Box descriptions, entry, colour;
  if (!mp4_box_find(trak, "mdia/minf/stbl/stsd", &descriptions) ||
      !gst_byte_reader_skip(&descriptions.body, 8) || !mp4_box_next(&descriptions.body, &entry) ||
      !gst_byte_reader_skip(&entry.body, VIDEO_FIELDS) || !mp4_box_find(&entry, "colr", &colour))
    return FALSE;
  return colour.body.size > RANGE_FLAG && memcmp(colour.body.data, "nclx", 4) == 0 &&
         colour.body.data[RANGE_FLAG] & 0x80;
}

/* The part of a tkhd's or an mvhd's matrix that turns and mirrors. */
static void read_matrix(const Mp4Box *header, guint offset, gdouble matrix[4]) {
  guint width;
  GstByteReader fields = fields_of(header, offset, offset + 12, &width);
  for (guint i = 0; i < 4; i++) {
    if (i == 2)
      mp4_take(&fields, 4);
    matrix[i] = (gint32)mp4_take(&fields, 4);
  }
}

static Track describe(const Mp4Box *trak, const Mp4Box *movie_header) {
  Mp4Box header, edits;
  Track track = {.edited = mp4_box_find(trak, "edts/elst", &edits)};
  if (!mp4_box_find(trak, "tkhd", &header))
    return track;
  guint width;
  GstByteReader fields = fields_of(&header, 12, 20, &width);
  track.id = mp4_take(&fields, 4);
  if (!is_video(trak))
    return track;
  gdouble own[4], all[4];
  read_matrix(&header, 40, own);
  read_matrix(movie_header, 36, all);
  track.orientation =
      orientation_of_matrix(own[0] * all[0] + own[1] * all[2], own[0] * all[1] + own[1] * all[3],
                            own[2] * all[0] + own[3] * all[2], own[2] * all[1] + own[3] * all[3]);
  track.full_range = is_full_range(trak);
  return track;
}

static void mend_index(Movie *movie, const Mp4Box *moov) {
  Mp4Box header, trak;
  if (!mp4_box_find(moov, "mvhd", &header))
    return;
  /* The samples of a fragmented file are not in its index, and qtdemux measures them itself. */
  gboolean whole = !mp4_box_find(moov, "mvex", &trak);
  guint scale = whole ? set_length(&header, 0) : 0;
  GstClockTime longest_video = 0;
  for (GstByteReader boxes = moov->body; mp4_box_next(&boxes, &trak);) {
    if (!mp4_box_is(&trak, "trak"))
      continue;
    Track track = describe(&trak, &header);
    if (whole)
      track.gapless = mp4_gapless_read(moov, &trak);
    g_array_append_val(movie->tracks, track);
    GstClockTime length = whole ? measure(&trak, scale) : 0;
    if (track.gapless.skip > 0)
      length = track.gapless.stop - track.gapless.skip;
    movie->length = MAX(movie->length, length);
    if (is_video(&trak))
      longest_video = MAX(longest_video, length);
  }
  /* Short video beside longer video is a preview, which must not be taken for the film. */
  for (GstByteReader boxes = moov->body; whole && mp4_box_next(&boxes, &trak);)
    if (mp4_box_is(&trak, "trak") && is_video(&trak) && measure(&trak, scale) < longest_video / 5)
      memcpy((guint8 *)trak.start + 4, "free", 4);
}

/* Takes `buffer`, and gives one in which the whole moov box at `offset` is mended. */
static GstBuffer *mended(Movie *movie, GstBuffer *buffer, gsize offset) {
  buffer = gst_buffer_make_writable(buffer);
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READWRITE))
    return buffer;
  GstByteReader reader = {.data = map.data + offset, .size = map.size - offset};
  Mp4Box moov;
  if (mp4_box_next(&reader, &moov))
    mend_index(movie, &moov);
  gst_buffer_unmap(buffer, &map);
  return buffer;
}

static GstPadProbeReturn on_pulled(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                   gpointer data) {
  Movie *movie = data;
  if (gst_buffer_get_size(info->data) <= LONGEST_HEADER ||
      gst_buffer_memcmp(info->data, 4, "moov", 4) != 0)
    return GST_PAD_PROBE_OK;
  info->data = mended(movie, info->data, 0);
  return movie->tracks->len > 0 ? GST_PAD_PROBE_REMOVE : GST_PAD_PROBE_OK;
}

/* Follows the boxes of a stream, and holds bytes back while a header or the index is incomplete. */
static GstPadProbeReturn on_pushed(GstPad *pad, GstPadProbeInfo *info, gpointer data) {
  Movie *movie = data;
  if (GST_IS_EVENT(info->data)) {
    const GstSegment *segment;
    if (GST_EVENT_TYPE(info->data) != GST_EVENT_SEGMENT)
      return GST_PAD_PROBE_OK;
    gst_event_parse_segment(info->data, &segment);
    gst_adapter_clear(movie->held);
    movie->offset = segment->start;
    return segment->format == GST_FORMAT_BYTES ? GST_PAD_PROBE_OK : GST_PAD_PROBE_REMOVE;
  }
  if (GST_PAD_MODE(pad) != GST_PAD_MODE_PUSH || movie->next_box < movie->offset)
    return GST_PAD_PROBE_REMOVE;
  gst_adapter_push(movie->held, gst_buffer_ref(info->data));
  gsize held = gst_adapter_available(movie->held);
  gboolean found = FALSE, lost = FALSE;
  while (!found && !lost && movie->next_box - movie->offset < held) {
    gsize at = movie->next_box - movie->offset;
    guint8 header[LONGEST_HEADER];
    if (at + sizeof header > held)
      return GST_PAD_PROBE_DROP;
    gst_adapter_copy(movie->held, header, at, sizeof header);
    guint64 size = read_be(header, 4);
    size = size == 1 ? read_be(header + 8, 8) : size;
    lost = size < 8 || size > G_MAXINT64;
    found = !lost && memcmp(header + 4, "moov", 4) == 0 && size <= LONGEST_INDEX;
    if (found && at + size > held)
      return GST_PAD_PROBE_DROP;
    movie->next_box += found ? 0 : size;
  }
  if (held > 0) {
    gst_buffer_unref(info->data);
    info->data = gst_adapter_take_buffer(movie->held, held);
  }
  if (found)
    info->data = mended(movie, info->data, movie->next_box - movie->offset);
  movie->offset += held;
  return found || lost ? GST_PAD_PROBE_REMOVE : GST_PAD_PROBE_OK;
}

static GstPadProbeReturn answer_length(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                       gpointer data) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (GST_QUERY_TYPE(info->data) == GST_QUERY_DURATION)
    gst_query_parse_duration(info->data, &format, NULL);
  if (format != GST_FORMAT_TIME)
    return GST_PAD_PROBE_OK;
  gst_query_set_duration(info->data, format, ((Movie *)data)->length);
  return GST_PAD_PROBE_HANDLED;
}

/* With no edit list, a segment stops at the last decoding time, before B-frames are all shown. */
static GstPadProbeReturn open_segment(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                      G_GNUC_UNUSED gpointer data) {
  g_autoptr(GstEvent) event = gst_event_ref(info->data);
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  GstSegment segment;
  gst_event_copy_segment(event, &segment);
  if (segment.rate > 0)
    segment.stop = GST_CLOCK_TIME_NONE;
  gst_event_unref(info->data);
  info->data = gst_event_new_segment(&segment);
  gst_event_set_seqnum(info->data, gst_event_get_seqnum(event));
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn widen_range(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                     G_GNUC_UNUSED gpointer data) {
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  GstCaps *given;
  gst_event_parse_caps(info->data, &given);
  const gchar *name = gst_structure_get_string(gst_caps_get_structure(given, 0), "colorimetry");
  GstVideoColorimetry colours = {0};
  if (name)
    gst_video_colorimetry_from_string(&colours, name);
  colours.range = GST_VIDEO_COLOR_RANGE_0_255;
  g_autofree gchar *full = gst_video_colorimetry_to_string(&colours);
  g_autoptr(GstCaps) caps = gst_caps_copy(given);
  gst_caps_set_simple(caps, "colorimetry", G_TYPE_STRING, full, NULL);
  gst_event_unref(info->data);
  info->data = gst_event_new_caps(caps);
  return GST_PAD_PROBE_OK;
}

static void on_pad_added(G_GNUC_UNUSED GstElement *demuxer, GstPad *pad, Movie *movie) {
  if (movie->length > 0)
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PUSH,
                      answer_length, movie, NULL);
  /* A stream's ID ends in its track's. */
  g_autofree gchar *stream = gst_pad_get_stream_id(pad);
  const gchar *last = stream ? strrchr(stream, '/') : NULL;
  for (guint i = 0; last && i < movie->tracks->len; i++) {
    const Track *track = &g_array_index(movie->tracks, Track, i);
    if (track->id != g_ascii_strtoull(last + 1, NULL, 10))
      continue;
    orientation_set(pad, track->orientation);
    if (track->full_range)
      gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, widen_range, NULL, NULL);
    if (!track->edited)
      gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, open_segment, NULL, NULL);
    mp4_gapless_mend(pad, track->gapless);
  }
}

static void movie_free(gpointer data) {
  Movie *movie = data;
  g_array_unref(movie->tracks);
  g_object_unref(movie->held);
  g_free(movie);
}

void mp4_mend(GstElement *demuxer) {
  Movie *movie = g_new(Movie, 1);
  *movie = (Movie){.tracks = g_array_new(FALSE, FALSE, sizeof(Track)), .held = gst_adapter_new()};
  g_object_set_data_full(G_OBJECT(demuxer), "gstpipe-movie", movie, movie_free);
  g_autoptr(GstPad) sink = gst_element_get_static_pad(demuxer, "sink");
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_PULL, on_pulled, movie,
                    NULL);
  gst_pad_add_probe(sink,
                    GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
                        GST_PAD_PROBE_TYPE_PUSH,
                    on_pushed, movie, NULL);
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_pad_added), movie);
}
