#include "mp4_index.h"

#include <string.h>

enum {
  TFHD_BASE_OFFSET = 0x1,
  TFHD_DESCRIPTION = 0x2,
  TFHD_DURATION = 0x8,
  TFHD_SIZE = 0x10,
  TFHD_FLAGS = 0x20,
  TRUN_OFFSET = 0x1,
  TRUN_FIRST_FLAGS = 0x4,
  TRUN_DURATION = 0x100,
  TRUN_SIZE = 0x200,
  TRUN_FLAGS = 0x400,
  TRUN_DELAY = 0x800,
  SAMPLE_IS_DELTA = 0x10000,
};

#define MAX_RUN_SAMPLES (1 << 20)

static guint32 take_if(GstByteReader *reader, gboolean present, guint32 otherwise) {
  return present ? mp4_take(reader, 4) : otherwise;
}

/* The field after the two dates: the time scale of mvhd and mdhd, the track's number in tkhd. */
static guint32 after_dates(const Mp4Box *parent, const char *path) {
  Mp4Box box;
  if (!mp4_box_find(parent, path, &box))
    return 0;
  guint version = mp4_take(&box.body, 4) >> 24;
  return gst_byte_reader_skip(&box.body, version ? 16 : 8) ? mp4_take(&box.body, 4) : 0;
}

static Mp4Track *track_numbered(const Mp4Index *self, guint32 id) {
  for (guint i = 0; i < self->tracks->len; i++)
    if (((Mp4Track *)self->tracks->pdata[i])->id == id)
      return self->tracks->pdata[i];
  return NULL;
}

Mp4Track *mp4_index_track(const Mp4Index *self, const Mp4Box *trak) {
  return track_numbered(self, after_dates(trak, "tkhd"));
}

static Mp4Track *new_track(const Mp4Box *trak) {
  Mp4Track *track = g_new(Mp4Track, 1);
  *track = (Mp4Track){.id = after_dates(trak, "tkhd"),
                      .timescale = MAX(after_dates(trak, "mdia/mdhd"), 1),
                      .sizes = g_array_new(FALSE, FALSE, sizeof(guint32)),
                      .durations = g_array_new(FALSE, FALSE, sizeof(Mp4Run)),
                      .delays = g_array_new(FALSE, FALSE, sizeof(Mp4Run)),
                      .chunks = g_array_new(FALSE, FALSE, sizeof(guint64)),
                      .chunk_counts = g_array_new(FALSE, FALSE, sizeof(Mp4Run))};
  return track;
}

static void free_track(gpointer data) {
  Mp4Track *track = data;
  g_array_unref(track->sizes);
  g_clear_pointer(&track->keyframes, g_array_unref);
  g_array_unref(track->durations);
  g_array_unref(track->delays);
  g_array_unref(track->chunks);
  g_array_unref(track->chunk_counts);
  g_free(track);
}

Mp4Index *mp4_index_new(const Mp4Box *moov) {
  Mp4Box mvex, box;
  if (!mp4_box_find(moov, "mvex", &mvex))
    return NULL;
  Mp4Index *self = g_new0(Mp4Index, 1);
  self->bytes = memcpy(g_malloc(moov->size), moov->start, moov->size);
  mp4_box_next(&(GstByteReader){.data = self->bytes, .size = moov->size}, &self->moov);
  self->timescale = MAX(after_dates(moov, "mvhd"), 1);
  self->tracks = g_ptr_array_new_with_free_func(free_track);
  for (GstByteReader children = moov->body; mp4_box_next(&children, &box);)
    if (mp4_box_is(&box, "trak"))
      g_ptr_array_add(self->tracks, new_track(&box));

  while (mp4_box_next(&mvex.body, &box)) {
    mp4_take(&box.body, 4); /* version */
    Mp4Track *track = track_numbered(self, mp4_take(&box.body, 4));
    if (!mp4_box_is(&box, "trex") || !track)
      continue;
    mp4_take(&box.body, 4); /* sample description */
    track->defaults.duration = mp4_take(&box.body, 4);
    track->defaults.size = mp4_take(&box.body, 4);
    track->defaults.flags = mp4_take(&box.body, 4);
  }
  return self;
}

void mp4_index_free(Mp4Index *self) {
  g_ptr_array_unref(self->tracks);
  g_free(self->bytes);
  g_free(self);
}

static void extend_runs(GArray *runs, guint32 value) {
  Mp4Run *last = runs->len ? &g_array_index(runs, Mp4Run, runs->len - 1) : NULL;
  if (last && last->value == value)
    last->count++;
  else
    g_array_append_vals(runs, &(Mp4Run){1, value}, 1);
}

static void add_sample(Mp4Track *track, Mp4SampleDefaults sample, guint32 delay) {
  gboolean delta = (sample.flags & SAMPLE_IS_DELTA) != 0;
  if (delta && !track->keyframes) {
    track->keyframes = g_array_new(FALSE, FALSE, sizeof(guint32));
    for (guint32 number = 1; number <= track->sizes->len; number++)
      g_array_append_val(track->keyframes, number);
  }
  g_array_append_val(track->sizes, sample.size);
  if (!delta && track->keyframes)
    g_array_append_val(track->keyframes, track->sizes->len);
  extend_runs(track->durations, sample.duration);
  extend_runs(track->delays, delay);
  track->end += sample.duration;
  track->shown_end = MAX(track->shown_end, (gint64)track->end + (gint32)delay);
}

/* An ordinary MP4 has no holes, so the last sample is made to end where the next one starts. */
static void continue_at(Mp4Track *track, guint64 time) {
  if (track->sizes->len == 0) {
    track->start = track->end = time;
    return;
  }
  Mp4Run *last = &g_array_index(track->durations, Mp4Run, track->durations->len - 1);
  guint64 began = track->end - last->value;
  if (time == track->end || time <= began)
    return;
  if (--last->count == 0)
    g_array_set_size(track->durations, track->durations->len - 1);
  guint32 duration = MIN(time - began, G_MAXINT32);
  extend_runs(track->durations, duration);
  track->end = began + duration;
}

/* `position` is where the run's data starts unless it says otherwise, and then where it ends. */
static gboolean add_run(Mp4Track *track, GstByteReader *trun, Mp4SampleDefaults defaults,
                        guint64 base, guint64 *position) {
  guint32 flags = mp4_take(trun, 4), count = mp4_take(trun, 4);
  if (flags & TRUN_OFFSET)
    *position = base + (gint32)mp4_take(trun, 4);
  guint32 first_flags = take_if(trun, flags & TRUN_FIRST_FLAGS, defaults.flags);
  if (count == 0 || count > MAX_RUN_SAMPLES)
    return count == 0;
  g_array_append_val(track->chunks, *position);
  extend_runs(track->chunk_counts, count);
  for (guint32 i = 0; i < count; i++) {
    Mp4SampleDefaults sample;
    sample.duration = take_if(trun, flags & TRUN_DURATION, defaults.duration);
    sample.size = take_if(trun, flags & TRUN_SIZE, defaults.size);
    sample.flags = take_if(trun, flags & TRUN_FLAGS, i ? defaults.flags : first_flags);
    /* Players hide a last frame with no length. If another follows, `continue_at` corrects this. */
    if (sample.duration == 0 && i == count - 1)
      sample.duration = MAX(track->timescale / 100, 1);
    add_sample(track, sample, take_if(trun, flags & TRUN_DELAY, 0));
    *position += sample.size;
  }
  return TRUE;
}

static gboolean add_track_fragment(Mp4Index *self, const Mp4Box *traf, guint64 base) {
  Mp4Box box;
  if (!mp4_box_find(traf, "tfhd", &box))
    return FALSE;
  guint32 flags = mp4_take(&box.body, 4);
  Mp4Track *track = track_numbered(self, mp4_take(&box.body, 4));
  if (!track)
    return FALSE;
  if (flags & TFHD_BASE_OFFSET)
    base = mp4_take(&box.body, 8);
  take_if(&box.body, flags & TFHD_DESCRIPTION, 0);
  Mp4SampleDefaults defaults;
  defaults.duration = take_if(&box.body, flags & TFHD_DURATION, track->defaults.duration);
  defaults.size = take_if(&box.body, flags & TFHD_SIZE, track->defaults.size);
  defaults.flags = take_if(&box.body, flags & TFHD_FLAGS, track->defaults.flags);

  if (mp4_box_find(traf, "tfdt", &box)) {
    guint version = mp4_take(&box.body, 4) >> 24;
    continue_at(track, mp4_take(&box.body, version ? 8 : 4));
  }
  guint64 position = base;
  for (GstByteReader children = traf->body; mp4_box_next(&children, &box);)
    if (mp4_box_is(&box, "trun") && !add_run(track, &box.body, defaults, base, &position))
      return FALSE;
  return TRUE;
}

void mp4_index_retime(Mp4Index *self, Mp4Box *moof, GstClockTime due) {
  Mp4Box tfhd, tfdt; /* the muxer writes one track to a fragment */
  if (!mp4_box_find(moof, "traf/tfhd", &tfhd) || !mp4_box_find(moof, "traf/tfdt", &tfdt))
    return;
  mp4_take(&tfhd.body, 4); /* version */
  Mp4Track *track = track_numbered(self, mp4_take(&tfhd.body, 4));
  guint width = mp4_take(&tfdt.body, 4) >> 24 ? 8 : 4;
  if (!track || gst_byte_reader_get_remaining(&tfdt.body) < width)
    return;
  guint8 *field = (guint8 *)tfdt.body.data + tfdt.body.byte;
  guint64 time = mp4_take(&tfdt.body, width);
  /* The muxer's zero is one tick where it has rounded two ways. */
  if (track->sizes->len == 0 && time <= 1 && GST_CLOCK_TIME_IS_VALID(due))
    track->shift = MAX(gst_util_uint64_scale_round(due, track->timescale, GST_SECOND), time) - time;
  if (width == 8 || time + track->shift <= G_MAXUINT32)
    mp4_set(field, time + track->shift, width);
}

gboolean mp4_index_add(Mp4Index *self, const Mp4Box *moof, guint64 offset) {
  Mp4Box box;
  for (GstByteReader children = moof->body; mp4_box_next(&children, &box);)
    if (mp4_box_is(&box, "traf") && !add_track_fragment(self, &box, offset))
      return FALSE;
  return TRUE;
}
