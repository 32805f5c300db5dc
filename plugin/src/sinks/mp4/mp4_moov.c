/* Rewrites a fragmented file's moov box with durations and full sample tables. */
#include "mp4_index.h"

#define VERSION_1 (1 << 24)

static guint open_table(GByteArray *out, const char *type, guint32 version, guint32 entries) {
  guint start = mp4_box_open(out, type);
  mp4_put(out, version, 4);
  mp4_put(out, entries, 4);
  return start;
}

static void put_runs(GByteArray *out, const char *type, guint32 version, const GArray *runs) {
  guint start = open_table(out, type, version, runs->len);
  for (guint i = 0; i < runs->len; i++) {
    mp4_put(out, g_array_index(runs, Mp4Run, i).count, 4);
    mp4_put(out, g_array_index(runs, Mp4Run, i).value, 4);
  }
  mp4_box_close(out, start);
}

static void put_numbers(GByteArray *out, const GArray *numbers) {
  for (guint i = 0; i < numbers->len; i++)
    mp4_put(out, g_array_index(numbers, guint32, i), 4);
}

static void put_tables(GByteArray *out, const Mp4Track *track) {
  put_runs(out, "stts", 0, track->durations);

  gboolean delayed = FALSE, negative = FALSE;
  for (guint i = 0; i < track->delays->len; i++) {
    gint32 delay = g_array_index(track->delays, Mp4Run, i).value;
    delayed |= delay != 0;
    negative |= delay < 0;
  }
  if (delayed)
    put_runs(out, "ctts", negative ? VERSION_1 : 0, track->delays);

  if (track->keyframes) {
    guint stss = open_table(out, "stss", 0, track->keyframes->len);
    put_numbers(out, track->keyframes);
    mp4_box_close(out, stss);
  }

  guint stsc = open_table(out, "stsc", 0, track->chunk_counts->len);
  for (guint i = 0, chunk = 1; i < track->chunk_counts->len; i++) {
    Mp4Run run = g_array_index(track->chunk_counts, Mp4Run, i);
    mp4_put(out, chunk, 4);
    mp4_put(out, run.value, 4);
    mp4_put(out, 1, 4); /* sample description */
    chunk += run.count;
  }
  mp4_box_close(out, stsc);

  guint stsz = open_table(out, "stsz", 0, 0); /* 0: sizes vary */
  mp4_put(out, track->sizes->len, 4);
  put_numbers(out, track->sizes);
  mp4_box_close(out, stsz);

  guint co64 = open_table(out, "co64", 0, track->chunks->len);
  for (guint i = 0; i < track->chunks->len; i++)
    mp4_put(out, g_array_index(track->chunks, guint64, i), 8);
  mp4_box_close(out, co64);
}

/* Copies mvhd, tkhd or mdhd in its 64-bit form, since 32 bits of duration can be under a day.
 * `between` bytes lie between the two dates and the duration. */
static void put_header(GByteArray *out, Mp4Box box, guint between, guint64 duration) {
  guint start = mp4_box_open(out, box.start + 4);
  guint32 flags = mp4_take(&box.body, 4);
  guint width = flags >> 24 ? 8 : 4;
  mp4_put(out, VERSION_1 | (flags & 0xffffff), 4);
  mp4_put(out, mp4_take(&box.body, width), 8);
  mp4_put(out, mp4_take(&box.body, width), 8);
  mp4_put(out, mp4_take(&box.body, between), between);
  mp4_take(&box.body, width);
  mp4_put(out, duration, 8);
  g_byte_array_append(out, box.body.data + box.body.byte, box.body.size - box.body.byte);
  mp4_box_close(out, start);
}

static gint32 first_delay(const Mp4Track *track) {
  return track->delays->len ? MAX((gint32)g_array_index(track->delays, Mp4Run, 0).value, 0) : 0;
}

/* When the track's first sample is shown, in the movie's time scale. */
static guint64 shown_from(const Mp4Index *index, const Mp4Track *track) {
  return gst_util_uint64_scale(track->start, index->timescale, track->timescale);
}

/* How long after the earliest track this one starts, in the movie's time scale. */
static guint64 lead_in(const Mp4Index *index, const Mp4Track *track) {
  guint64 earliest = shown_from(index, track);
  for (guint i = 0; i < index->tracks->len; i++) {
    const Mp4Track *other = index->tracks->pdata[i];
    if (other->sizes->len > 0)
      earliest = MIN(earliest, shown_from(index, other));
  }
  return shown_from(index, track) - earliest;
}

/* A copied camera may reorder its frames more than its first one says. */
static guint64 length(const Mp4Index *index, const Mp4Track *track) {
  guint64 end = MAX((gint64)track->end, track->shown_end - first_delay(track));
  return gst_util_uint64_scale_ceil(end - track->start, index->timescale, track->timescale);
}

static void put_edit(GByteArray *out, guint64 duration, gint64 media_time) {
  mp4_put(out, duration, 8);
  mp4_put(out, media_time, 8);
  mp4_put(out, 1 << 16, 4); /* normal speed */
}

static void put_edits(GByteArray *out, const Mp4Index *index, const Mp4Track *track) {
  guint64 wait = lead_in(index, track);
  guint edts = mp4_box_open(out, "edts"), elst = open_table(out, "elst", VERSION_1, wait ? 2 : 1);
  if (wait)
    put_edit(out, wait, -1);
  put_edit(out, length(index, track), first_delay(track));
  mp4_box_close(out, elst);
  mp4_box_close(out, edts);
}

static guint64 movie_length(const Mp4Index *index) {
  guint64 longest = 0;
  for (guint i = 0; i < index->tracks->len; i++) {
    const Mp4Track *track = index->tracks->pdata[i];
    longest = MAX(longest, lead_in(index, track) + length(index, track));
  }
  return longest;
}

/* `track` is the one that `parent` belongs to, or NULL. */
static void put_container(GByteArray *out, const Mp4Index *index, const Mp4Track *track,
                          const Mp4Box *parent) {
  guint start = mp4_box_open(out, parent->start + 4);
  gboolean tables = track && mp4_box_is(parent, "stbl");
  Mp4Box box;
  for (GstByteReader children = parent->body; mp4_box_next(&children, &box);) {
    if (mp4_box_is(&box, "mvex") || mp4_box_is(&box, "edts") ||
        (tables && !mp4_box_is(&box, "stsd")))
      continue;
    if (mp4_box_is(&box, "mvhd")) {
      put_header(out, box, 4, movie_length(index));
    } else if (!track && mp4_box_is(&box, "trak")) {
      const Mp4Track *inner = mp4_index_track(index, &box);
      if (inner && inner->sizes->len > 0)
        put_container(out, index, inner, &box);
    } else if (track && mp4_box_is(&box, "tkhd")) {
      put_header(out, box, 8, lead_in(index, track) + length(index, track));
      put_edits(out, index, track);
    } else if (track && mp4_box_is(&box, "mdhd")) {
      put_header(out, box, 4, track->end - track->start);
    } else if ((mp4_box_is(parent, "trak") && mp4_box_is(&box, "mdia")) ||
               (mp4_box_is(parent, "mdia") && mp4_box_is(&box, "minf")) ||
               (mp4_box_is(parent, "minf") && mp4_box_is(&box, "stbl"))) {
      put_container(out, index, track, &box);
    } else {
      g_byte_array_append(out, box.start, box.size);
    }
  }
  if (tables)
    put_tables(out, track);
  mp4_box_close(out, start);
}

GByteArray *mp4_index_to_moov(const Mp4Index *self) {
  GByteArray *out = g_byte_array_new();
  put_container(out, self, NULL, &self->moov);
  return out;
}
