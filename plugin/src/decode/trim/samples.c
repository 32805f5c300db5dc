/* Cuts decoded sound. Its time goes by the count of its samples, as in sampletimer. After a jump
 * only timestamps tell, and those may be rounded, or be off by a decoder's delay. So their mean
 * error is measured at the start of the media and taken off, and the result is moved to the nearest
 * place at which a packet can start. */
#include "cutter.h"

#include <stdlib.h>

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define ENDIAN "LE"
#else
#define ENDIAN "BE"
#endif

/* Less than this is the rounding of a container or the jitter of a recorder. */
#define SHORTEST_GAP (40 * GST_MSECOND)
/* How many of the first buffers are measured. The first of all may have been cut. */
#define MEASURED 12
/* Packets of nearly every codec have a multiple of this many samples. */
#define COARSEST_GRID 64

typedef struct {
  gint rate, sample_size;
  gboolean has_begun;
  gint64 origin, count; /* the next sample is `count` after the time `origin` */
  /* Of the buffers since the start or the last jump, but the first. */
  gint64 seen, error_sum;
  gboolean is_lost; /* it has jumped, and `origin` is still being improved */
  /* From the start of the media. */
  gint64 bias;        /* of timestamps over the count */
  gint64 grid_origin; /* a time at which a packet starts */
  gint64 grid;        /* in samples */
  GQueue waiting;     /* buffers, until the start is known, with their times as offsets */
} Samples;

static gint64 to_time(const Samples *self, gint64 samples) {
  gint64 time = gst_util_uint64_scale_round(ABS(samples), GST_SECOND, self->rate);
  return samples < 0 ? -time : time;
}

static gint64 to_samples(const Samples *self, gint64 time) {
  gint64 samples = gst_util_uint64_scale_round(ABS(time), self->rate, GST_SECOND);
  return time < 0 ? -samples : samples;
}

static void read_caps(Cutter *cutter) {
  Samples *self = cutter->state;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(cutter->sink);
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  gint rate = 1, channels = 1;
  gst_structure_get(fields, "rate", G_TYPE_INT, &rate, "channels", G_TYPE_INT, &channels, NULL);
  if (self->rate > 0 && rate != self->rate) {
    self->origin += to_time(self, self->count);
    self->count = self->grid_origin = 0;
  }
  self->rate = rate;
  self->sample_size = atoi(gst_structure_get_string(fields, "format") + 1) / 8 * channels;
}

static gint64 common_factor(gint64 a, gint64 b) {
  return b == 0 ? a : common_factor(b, a % b);
}

static gint64 on_grid(const Samples *self, gint64 time) {
  gint64 grid = common_factor(self->grid, COARSEST_GRID);
  gint64 samples = MAX(to_samples(self, time - self->grid_origin), 0);
  return self->grid_origin + to_time(self, (samples + grid / 2) / grid * grid);
}

/* The time of a buffer of `size` samples, which says that it is at `stated`. */
static gint64 place(Cutter *cutter, gint64 stated, gint64 size) {
  Samples *self = cutter->state;
  Lane *lane = cutter->lane;
  gboolean is_timed = stated != NO_TIME;
  gboolean has_gaps = lane->trim->traits & READER_TIMES || lane->trim->lanes[MEDIA_VIDEO].cutter;
  gint64 error = is_timed ? stated - self->bias - self->origin - to_time(self, self->count) : 0;
  gboolean jumps = lane->has_jumped || (has_gaps && error > SHORTEST_GAP) ||
                   (self->is_lost && error < -SHORTEST_GAP);
  if (!self->has_begun || (is_timed && jumps)) {
    self->is_lost = self->has_begun && !cutter->has_given;
    self->origin = is_timed ? stated - self->bias : 0;
    self->count = self->seen = self->error_sum = 0;
    lane->is_measuring = !self->has_begun;
    lane->has_jumped = FALSE;
    self->has_begun = TRUE;
  } else if (lane->is_measuring && self->seen == 0 && lane->trim->traits & READER_HAS_EDITS &&
             to_samples(self, error) == -1) {
    /* The decoder has rounded down what an edit hides. */
    self->count--;
  } else if (is_timed && (self->is_lost || lane->is_measuring)) {
    self->error_sum += error;
    self->seen++;
    self->grid = common_factor(self->grid, size);
  }
  gint64 time = self->origin + to_time(self, self->count);
  self->count += size;
  if (lane->is_measuring && self->seen == MEASURED) {
    lane->is_measuring = FALSE;
    self->bias = self->error_sum / self->seen;
    self->grid_origin = time;
  }
  if (self->is_lost && self->seen > 0)
    time += self->error_sum / self->seen;
  gboolean is_rounded = !(lane->trim->traits & READER_COUNTS_SAMPLES);
  return self->is_lost && is_rounded && self->grid_origin > 0 ? on_grid(self, time) : time;
}

/* A file cannot have a track with no sample, so a part that has no sound gets a little silence. */
static void drain(Cutter *cutter) {
  Samples *self = cutter->state;
  if (cutter->has_given || cutter->sought != NO_TIME || !gst_pad_has_current_caps(cutter->sink))
    return;
  read_caps(cutter);
  gint64 length = MIN(SHORTEST_GAP, cutter->lane->trim->end - cutter->lane->trim->start);
  gsize size = MAX(to_samples(self, length), 1) * self->sample_size;
  cutter_give(cutter, gst_buffer_new_wrapped(g_malloc0(size), size), 0, NO_TIME, length);
}

static GstFlowReturn cut(Cutter *cutter, GstBuffer *buffer, gint64 time) {
  Samples *self = cutter->state;
  gint64 size = gst_buffer_get_size(buffer) / self->sample_size, end = cutter->lane->trim->end;
  gint64 first = cutter->has_given ? 0 : MAX(to_samples(self, cutter_from(cutter) - time), 0);
  gint64 last = end == NO_END ? G_MAXINT64 : to_samples(self, end - time);
  gint64 kept = MIN(last, size) - first;
  GstFlowReturn flow = GST_FLOW_OK;
  if (kept > 0) {
    gint64 shown = time + to_time(self, first) - cutter_zero(cutter);
    GstBuffer *part = gst_buffer_copy_region(buffer, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_MEMORY,
                                             first * self->sample_size, kept * self->sample_size);
    /* The nearest sample is the start. */
    flow = cutter_give(cutter, part, shown < to_time(self, 1) ? 0 : shown, NO_TIME,
                       to_time(self, kept));
  }
  if (last <= size) {
    drain(cutter);
    cutter_end(cutter);
  }
  return flow;
}

static GstFlowReturn cut_waiting(Cutter *cutter) {
  Samples *self = cutter->state;
  GstFlowReturn flow = GST_FLOW_OK;
  while (self->waiting.length > 0 && cutter_zero(cutter) != NO_TIME) {
    g_autoptr(GstBuffer) buffer = g_queue_pop_head(&self->waiting);
    flow = cut(cutter, buffer, GST_BUFFER_OFFSET(buffer));
  }
  return flow;
}

static void flush(Cutter *cutter) {
  for (GstBuffer *buffer; (buffer = g_queue_pop_head(&((Samples *)cutter->state)->waiting));)
    gst_buffer_unref(buffer);
}

static GstFlowReturn take(Cutter *cutter, GstBuffer *buffer) {
  Samples *self = cutter->state;
  read_caps(cutter);
  gint64 size = gst_buffer_get_size(buffer) / self->sample_size;
  /* Where it hides a whole packet, that leaves one sample. */
  if (size == 1 && !self->has_begun && cutter->lane->trim->traits & READER_HAS_EDITS) {
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
  }
  gint64 time = place(cutter, cutter_time(cutter, GST_BUFFER_PTS(buffer)), size);
  cutter_reach(cutter, time + to_time(self, size));
  buffer = gst_buffer_make_writable(buffer);
  GST_BUFFER_OFFSET(buffer) = time;
  g_queue_push_tail(&self->waiting, buffer);
  GstFlowReturn flow = cut_waiting(cutter);
  if (self->is_lost && cutter->has_given) {
    self->origin = time - to_time(self, self->count - size);
    self->is_lost = FALSE;
  }
  return flow;
}

const Blade SAMPLE_BLADE = {sizeof(Samples),
                            take,
                            drain,
                            flush,
                            0,
                            "audio/x-raw, layout = "
                            "interleaved, format = { F32" ENDIAN ", S16" ENDIAN ", S32" ENDIAN
                            ", F64" ENDIAN " }"};
