#include "mp4_gapless.h"

#include "common/bytes.h"

#include <stdio.h>
#include <string.h>

/* A segment that stops earlier than this before the true end does so because of a seek. */
#define LONGEST_ERROR (GST_SECOND / 10)

/* The field at `offset` of a box, which is `wide_offset` in its version with 64-bit times. */
static guint32 field_of(const Mp4Box *parent, const gchar *path, guint offset, guint wide_offset) {
  Mp4Box box;
  if (!mp4_box_find(parent, path, &box) || box.body.size < wide_offset + 4)
    return 0;
  return read_be(box.body.data + (box.body.data[0] == 1 ? wide_offset : offset), 4);
}

static guint64 sampled_length(const Mp4Box *trak) {
  Mp4Box times;
  guint64 length = 0;
  if (!mp4_box_find(trak, "mdia/minf/stbl/stts", &times))
    return 0;
  for (gsize at = 8; at + 8 <= times.body.size; at += 8)
    length += read_be(times.body.data + at, 4) * read_be(times.body.data + at + 4, 4);
  return length;
}

/* The tag's text is hexadecimal numbers: a zero, the delay, the padding and the true length. */
static gboolean take_itunes_tag(const Mp4Box *moov, guint64 *delay, guint64 *length) {
  enum { VERSION = 4, DATA_TYPE = 8 };
  Mp4Box meta, list, tag, name, data;
  if (!mp4_box_find(moov, "udta/meta", &meta) || !gst_byte_reader_skip(&meta.body, VERSION) ||
      !mp4_box_find(&meta, "ilst", &list))
    return FALSE;
  while (mp4_box_next(&list.body, &tag)) {
    if (!mp4_box_is(&tag, "----") || !mp4_box_find(&tag, "name", &name) ||
        name.body.size != VERSION + 8 || memcmp(name.body.data + VERSION, "iTunSMPB", 8) != 0 ||
        !mp4_box_find(&tag, "data", &data) || data.body.size <= DATA_TYPE)
      continue;
    ((guint8 *)name.body.data)[VERSION] = '_';
    g_autofree gchar *text =
        g_strndup((const gchar *)data.body.data + DATA_TYPE, data.body.size - DATA_TYPE);
    return sscanf(text, "%*x %" G_GINT64_MODIFIER "x %*x %" G_GINT64_MODIFIER "x", delay, length) ==
           2;
  }
  return FALSE;
}

Mp4Gapless mp4_gapless_read(const Mp4Box *moov, const Mp4Box *trak) {
  enum { SOUND = 0x736f756e, MOST_ADDED = 16384 };
  guint rate = field_of(trak, "mdia/mdhd", 12, 20), movie_rate = field_of(moov, "mvhd", 12, 20);
  guint64 sampled = sampled_length(trak), edit_start = 0, edit_length = 0, delay, length;
  Mp4Box edits;
  if (field_of(trak, "mdia/hdlr", 8, 8) != SOUND || rate == 0 || movie_rate == 0 || sampled == 0)
    return (Mp4Gapless){0};
  gboolean is_tagged = take_itunes_tag(moov, &delay, &length);
  if (mp4_box_find(trak, "edts/elst", &edits)) {
    guint width = mp4_take(&edits.body, 4) >> 24 == 1 ? 8 : 4;
    if (mp4_take(&edits.body, 4) != 1)
      return (Mp4Gapless){0};
    edit_length = gst_util_uint64_scale_round(mp4_take(&edits.body, width), rate, movie_rate);
    edit_start = mp4_take(&edits.body, width);
  }
  if (is_tagged && delay < MIN(sampled, MOST_ADDED) && (edit_start == 0 || edit_start == delay)) {
    /* The length in a tag does not fit a file that has been cut since. */
    gboolean fits = length > 0 && length <= sampled - delay && sampled - length < MOST_ADDED;
    if (fits || edit_length == 0)
      return (Mp4Gapless){
          gst_util_uint64_scale_round(delay - edit_start, GST_SECOND, rate),
          gst_util_uint64_scale_round(fits ? delay + length : sampled, GST_SECOND, rate)};
  }
  /* An edit that ends within its rounding of the last sample means that sample. */
  guint64 end = edit_start + edit_length;
  gboolean ends_there =
      edit_length > 0 && MAX(end, sampled) - MIN(end, sampled) <= rate / movie_rate;
  return (Mp4Gapless){0, ends_there ? gst_util_uint64_scale_round(sampled, GST_SECOND, rate) : 0};
}

static GstPadProbeReturn mend_segment(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                      gpointer data) {
  const Mp4Gapless *gapless = data;
  if (GST_EVENT_TYPE(info->data) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  GstSegment segment;
  gst_event_copy_segment(info->data, &segment);
  if (segment.format != GST_FORMAT_TIME || segment.rate < 0)
    return GST_PAD_PROBE_OK;
  gboolean was_asked = segment.stop < gapless->stop && gapless->stop - segment.stop > LONGEST_ERROR;
  segment.start += gapless->skip;
  segment.stop = MAX(segment.start, was_asked ? segment.stop + gapless->skip : gapless->stop);
  g_autoptr(GstEvent) given = info->data;
  info->data = gst_event_new_segment(&segment);
  gst_event_set_seqnum(info->data, gst_event_get_seqnum(given));
  return GST_PAD_PROBE_OK;
}

void mp4_gapless_mend(GstPad *pad, Mp4Gapless gapless) {
  if (gapless.stop == 0)
    return;
  Mp4Gapless *own = g_new(Mp4Gapless, 1);
  *own = gapless;
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, mend_segment, own, g_free);
}
