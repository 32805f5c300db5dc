/* Cuts tracks that are copied, between their packets, and gives those the times that muxers need.
 */
#include "cutter.h"

#include <stdlib.h>
#include <string.h>

/* Muxers take no sound before zero. Sound that starts up to this much earlier, as that of AAC does,
 * is moved rather than cut. */
#define LONGEST_LEAD_IN (30 * GST_MSECOND)
/* How many frames may be decoded before one that is shown earlier: at first, and at most. */
enum { USUAL_REORDERING = 4, MOST_REORDERING = 16 };
#define LONGEST_PACKET (120 * GST_MSECOND)
#define USUAL_LENGTH (GST_SECOND / 25)

typedef struct {
  gint64 first, end; /* of the frames that have gone */
  gint64 last;       /* the decoding time of the last of them */
  /* Where decoding times are made up: the times of the frames that a decoder might still hold. */
  gint64 held[MOST_REORDERING + 1], decoded;
  guint reordering;
} Video;

typedef struct {
  gint64 delay;
  gint64 last, step; /* the time of the last packet, and from the one before it */
} Sound;

static gint64 length_of(GstBuffer *packet) {
  return GST_BUFFER_DURATION_IS_VALID(packet) ? (gint64)packet->duration : NO_TIME;
}

static gint64 time_of(Cutter *cutter, GstBuffer *packet) {
  return cutter_time(cutter, GST_BUFFER_PTS_IS_VALID(packet) ? packet->pts : packet->dts);
}

/* Where the part ends, or else the edit that the packet is in. */
static gint64 end_of(Cutter *cutter) {
  gint64 stop = cutter->lane->trim->traits & READER_HAS_EDITS
                    ? cutter_time(cutter, cutter->ruler.now.stop)
                    : NO_TIME;
  return MIN(cutter->lane->trim->end, stop == NO_TIME ? NO_END : stop);
}

static gboolean may_reorder(Cutter *cutter) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(cutter->sink);
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  const gchar *profile = gst_structure_get_string(fields, "profile");
  return g_str_has_prefix(gst_structure_get_name(fields), "video/x-h26") &&
         !(profile && strstr(profile, "baseline"));
}

static void begin_video(Cutter *cutter, gint64 time, gint64 length) {
  Video *self = cutter->state;
  self->first = self->end = time;
  /* A camera seldom reorders, and a viewer would wait for it. */
  gboolean is_stored = cutter->lane->trim->traits & READER_TIMES;
  self->reordering = is_stored && may_reorder(cutter) ? USUAL_REORDERING : 0;
  for (guint i = 0; i < self->reordering; i++)
    self->held[i] = time - (self->reordering - i) * length;
  self->decoded = NO_TIME;
}

static gint by_time(gconstpointer a, gconstpointer b) {
  return (*(gint64 *)a > *(gint64 *)b) - (*(gint64 *)a < *(gint64 *)b);
}

/* A packet is decoded when the earliest frame that a decoder holds is due. */
static gint64 decoding_time(Video *self, gint64 shown) {
  self->held[self->reordering] = shown;
  qsort(self->held, self->reordering + 1, sizeof(gint64), by_time);
  gint64 due = self->held[0];
  /* A frame that comes after its time shows that one more must be held. */
  if (shown < self->decoded && self->reordering < MOST_REORDERING)
    self->reordering++;
  else
    memmove(self->held, self->held + 1, self->reordering * sizeof(gint64));
  return self->decoded = due > self->decoded ? due : self->decoded + (gint64)GST_MSECOND;
}

static void warn_of_keyframe(Cutter *cutter, gint64 time) {
  Trim *trim = cutter->lane->trim;
  g_autofree gchar *asked = trim_clock_time(trim->start);
  g_autofree gchar *found = trim_clock_time(ABS(time));
  GST_ELEMENT_WARNING(trim->bin, STREAM, FORMAT,
                      ("Copied video can start only at a keyframe, so it starts at %s%s, not at "
                       "%s. To cut to the frame, encode it instead of copying it.",
                       time < 0 ? "-" : "", found, asked),
                      (NULL));
}

static GstFlowReturn take_video(Cutter *cutter, GstBuffer *given) {
  Video *self = cutter->state;
  Trim *trim = cutter->lane->trim;
  g_autoptr(GstBuffer) packet = given;
  gint64 time = time_of(cutter, packet), zero = cutter_zero(cutter), end = end_of(cutter);
  gint64 length = length_of(packet) > 0 ? length_of(packet) : USUAL_LENGTH;
  if (time == NO_TIME && cutter->has_given)
    time = self->end;
  if (time == NO_TIME || zero == NO_TIME)
    return GST_FLOW_OK;
  cutter_reach(cutter, time + length);
  if (!cutter->has_given) {
    if (GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT))
      return GST_FLOW_OK;
    begin_video(cutter, time, length);
    if (trim->start - time > MIN(length / 2, UNSEEN_STEP))
      warn_of_keyframe(cutter, time);
  }
  /* These refer to frames from before the first keyframe. */
  if (time < self->first)
    return GST_FLOW_OK;
  /* A frame that others refer to comes before them, so the end waits until none is missing. */
  gint64 slack = MIN(length / 2, UNSEEN_STEP);
  if (cutter->has_given && time > self->end - slack && time > end - slack &&
      self->end > end - slack) {
    cutter_end(cutter);
    return GST_FLOW_OK;
  }
  self->end = MAX(self->end, time + length);
  gint64 decoded = cutter_time(cutter, GST_BUFFER_DTS(packet));
  if (decoded == NO_TIME || trim->traits & READER_LACKS_DTS)
    decoded = decoding_time(self, time);
  /* A muxer needs the length of the last frame, which is most likely that of the one before. */
  if (length_of(packet) == NO_TIME && cutter->has_given && decoded > self->last)
    length = decoded - self->last;
  self->last = decoded;
  return cutter_give(cutter, g_steal_pointer(&packet), time - zero, decoded - zero, length);
}

static GstFlowReturn take_sound(Cutter *cutter, GstBuffer *given) {
  Sound *self = cutter->state;
  g_autoptr(GstBuffer) packet = given;
  gint64 time = time_of(cutter, packet), length = length_of(packet), from = cutter_from(cutter);
  /* Packets that share a block of Matroska may share its time. */
  gboolean is_header = GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_HEADER);
  if (time == NO_TIME && cutter->has_given && !is_header)
    time = self->last + GST_MSECOND;
  if (time == NO_TIME) {
    return is_header ? cutter_give(cutter, g_steal_pointer(&packet), NO_TIME, NO_TIME, length)
                     : GST_FLOW_OK;
  }
  cutter_reach(cutter, time + MAX(length, 1));
  if (time >= end_of(cutter)) {
    cutter_end(cutter);
    return GST_FLOW_OK;
  }
  if (!cutter->has_given) {
    if (from == NO_TIME || time < from - (from == 0 ? LONGEST_LEAD_IN : GST_MSECOND))
      return GST_FLOW_OK;
    self->delay = MAX(from - time, 0);
    self->last = time;
    LOCKED(cutter->lane->trim);
    cutter->lane->lead_in += self->delay;
  }
  self->step = time - self->last;
  self->last = time;
  /* A muxer needs the length of the last packet, which is most likely that of the one before. */
  length = length == NO_TIME && self->step > 0 ? MIN(self->step, LONGEST_PACKET) : length;
  time += self->delay - cutter_zero(cutter);
  return cutter_give(cutter, g_steal_pointer(&packet), time, time, length);
}

static void nothing(G_GNUC_UNUSED Cutter *cutter) {}

const Blade VIDEO_PACKET_BLADE = {sizeof(Video), take_video,        nothing,
                                  nothing,       3600 * GST_SECOND, "ANY"};
const Blade SOUND_PACKET_BLADE = {sizeof(Sound), take_sound, nothing, nothing, 0, "ANY"};
