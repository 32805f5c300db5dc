#include "orientation.h"

#include "common/bytes.h"
#include "common/release.h"
#include "picture/exif.h"

#include <gst/base/gstbytereader.h>
#include <math.h>
#include <string.h>

/* How much of a stream's start is searched. A picture's EXIF block may follow its pixels. */
enum { MATROSKA_HEAD = 1 << 18, PICTURE_HEAD = 1 << 26 };

/* By the numbers of EXIF. */
static const gchar *const TAGS[] = {
    NULL,         "rotate-0",        "flip-rotate-0",
    "rotate-180", "flip-rotate-180", "flip-rotate-270",
    "rotate-90",  "flip-rotate-90",  "rotate-270",
};

/* Before 1.22, videoflip takes each of the two diagonals for the other. */
static const gchar *tag_of(guint number) {
  gboolean is_swapped = (number == 5 || number == 7) && release_is_before(22);
  return TAGS[is_swapped ? 5 + 7 - number : number];
}

const gchar *orientation_of_matrix(gdouble a, gdouble b, gdouble c, gdouble d) {
  if (fabs(a) >= fabs(b))
    return tag_of(a >= 0 ? (d >= 0 ? 1 : 4) : (d >= 0 ? 2 : 3));
  return tag_of(b > 0 ? (c > 0 ? 5 : 6) : (c > 0 ? 8 : 7));
}

static GstEvent *with_orientation(GstEvent *event, const gchar *orientation) {
  GstTagList *tags = NULL;
  if (event)
    gst_event_parse_tag(event, &tags);
  tags = tags ? gst_tag_list_copy(tags) : gst_tag_list_new_empty();
  gst_tag_list_add(tags, GST_TAG_MERGE_REPLACE, GST_TAG_IMAGE_ORIENTATION, orientation, NULL);
  return gst_event_new_tag(tags);
}

static gboolean is_stream_tag(GstEvent *event) {
  GstTagList *tags = NULL;
  if (GST_EVENT_TYPE(event) == GST_EVENT_TAG)
    gst_event_parse_tag(event, &tags);
  return tags && gst_tag_list_get_scope(tags) == GST_TAG_SCOPE_STREAM;
}

static GstPadProbeReturn retag(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                               gpointer orientation) {
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
  if (is_stream_tag(event)) {
    info->data = with_orientation(event, orientation);
    gst_event_unref(event);
  }
  return GST_PAD_PROBE_OK;
}

void orientation_set(GstPad *pad, const gchar *orientation) {
  if (orientation && orientation != TAGS[1])
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, retag, (gpointer)orientation, NULL);
}

/* The first bytes that have come to an element. Its streaming thread owns them. */
typedef struct {
  GByteArray *bytes; /* NULL once they are no longer wanted */
  guint limit;
} Head;

static void head_free(gpointer data) {
  g_clear_pointer(&((Head *)data)->bytes, g_byte_array_unref);
  g_free(data);
}

static GstPadProbeReturn keep_head(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                   gpointer data) {
  Head *head = data;
  if (!head->bytes || head->bytes->len >= head->limit)
    return GST_PAD_PROBE_REMOVE;
  guint start = head->bytes->len;
  gsize size = MIN(gst_buffer_get_size(info->data), head->limit - start);
  g_byte_array_set_size(head->bytes, start + size);
  gst_buffer_extract(info->data, 0, head->bytes->data + start, size);
  return GST_PAD_PROBE_OK;
}

/* The element owns the result. */
static Head *head_of(GstElement *element, guint limit) {
  Head *head = g_new(Head, 1);
  *head = (Head){g_byte_array_new(), limit};
  g_object_set_data_full(G_OBJECT(element), "gstpipe-head", head, head_free);
  g_autoptr(GstPad) sink = gst_element_get_static_pad(element, "sink");
  if (sink)
    gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_PUSH, keep_head, head,
                      NULL);
  return head;
}

static guint exif_of_jpeg(const guint8 *data, gsize size) {
  enum { APP1 = 0xe1, START_OF_SCAN = 0xda };
  for (gsize at = 2; at + 10 <= size && data[at] == 0xff && data[at + 1] != START_OF_SCAN;
       at += 2 + read_be(data + at + 2, 2))
    if (data[at + 1] == APP1 && memcmp(data + at + 4, "Exif", 5) == 0)
      return exif_orientation(data + at + 4, size - at - 4);
  return 0;
}

static guint exif_of_webp(const guint8 *data, gsize size) {
  for (guint64 at = 12; at + 8 <= size; at += 8 + GST_ROUND_UP_2(read_le(data + at + 4, 4)))
    if (memcmp(data + at, "EXIF", 4) == 0)
      return exif_orientation(data + at + 8, size - at - 8);
  return 0;
}

static guint exif_of(const guint8 *data, gsize size) {
  return size < 12                          ? 0
         : memcmp(data, "\xff\xd8", 2) == 0 ? exif_of_jpeg(data, size)
         : memcmp(data, "\x89PNG", 4) == 0  ? exif_orientation_of_png(data, size)
         : memcmp(data + 8, "WEBP", 4) == 0 ? exif_of_webp(data, size)
                                            : 0;
}

static GstPadProbeReturn tag_first_picture(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                                           gpointer data) {
  g_autoptr(GByteArray) bytes = g_steal_pointer(&((Head *)data)->bytes);
  guint number = exif_of(bytes->data, bytes->len);
  if (number > 1) {
    orientation_set(pad, tag_of(number));
    gst_pad_push_event(pad, with_orientation(NULL, tag_of(number)));
  }
  return GST_PAD_PROBE_REMOVE;
}

void orientation_from_exif(GstElement *decoder) {
  g_autoptr(GstPad) pad = gst_element_get_static_pad(decoder, "src");
  if (pad)
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, tag_first_picture,
                      head_of(decoder, PICTURE_HEAD), NULL);
}

/* Takes one of EBML's numbers, whose first set bit gives its length. An ID keeps that bit. */
static gboolean take_number(GstByteReader *reader, gboolean is_id, guint64 *number) {
  guint8 byte;
  if (!gst_byte_reader_get_uint8(reader, &byte) || byte == 0)
    return FALSE;
  gint marker = g_bit_nth_msf(byte, -1);
  *number = is_id ? byte : byte ^ 1 << marker;
  for (; marker < 7; marker++) {
    if (!gst_byte_reader_get_uint8(reader, &byte))
      return FALSE;
    *number = *number << 8 | byte;
  }
  return TRUE;
}

/* The number at the end of a path of IDs, which ends in 0. It is 0 if there is none. */
static gdouble float_at(GstByteReader reader, const guint32 *path) {
  if (*path == 0) {
    _Alignas(gdouble) guint8 number[8];
    memcpy(number, reader.data, MIN(reader.size, sizeof number));
    return reader.size == 4   ? GST_READ_FLOAT_BE(number)
           : reader.size == 8 ? GST_READ_DOUBLE_BE(number)
                              : 0;
  }
  for (guint64 id, size; take_number(&reader, TRUE, &id) && take_number(&reader, FALSE, &size);) {
    size = MIN(size, gst_byte_reader_get_remaining(&reader));
    GstByteReader body = {.data = gst_byte_reader_get_data_unchecked(&reader, size), .size = size};
    gdouble value = id == *path ? float_at(body, path + 1) : 0;
    if (value != 0)
      return value;
  }
  return 0;
}

static gdouble pose(const guint8 *data, gsize size, guint32 angle) {
  enum {
    SEGMENT = 0x18538067,
    TRACKS = 0x1654ae6b,
    ENTRY = 0xae,
    VIDEO = 0xe0,
    PROJECTION = 0x7670
  };
  const guint32 path[] = {SEGMENT, TRACKS, ENTRY, VIDEO, PROJECTION, angle, 0};
  return float_at((GstByteReader){.data = data, .size = size}, path);
}

static void on_matroska_pad(GstElement *demuxer, GstPad *pad, Head *head) {
  enum { YAW = 0x7673, ROLL = 0x7675 };
  if (!g_str_equal(GST_PAD_NAME(pad), "video_0"))
    return;
  g_autoptr(GstPad) sink = gst_element_get_static_pad(demuxer, "sink");
  g_autoptr(GstBuffer) start = NULL;
  if (GST_PAD_MODE(sink) == GST_PAD_MODE_PULL &&
      gst_pad_pull_range(sink, 0, MATROSKA_HEAD, &start) == GST_FLOW_OK)
    keep_head(sink, &(GstPadProbeInfo){.data = start}, head);
  /* The picture is mirrored by a yaw of half a turn, and then rolled anticlockwise. */
  gdouble mirror = fabs(pose(head->bytes->data, head->bytes->len, YAW)) == 180 ? -1 : 1;
  gdouble roll = pose(head->bytes->data, head->bytes->len, ROLL) * G_PI / 180;
  orientation_set(
      pad, orientation_of_matrix(mirror * cos(roll), -mirror * sin(roll), sin(roll), cos(roll)));
}

void orientation_from_matroska(GstElement *demuxer) {
  g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_matroska_pad),
                   head_of(demuxer, MATROSKA_HEAD));
}
