#include "track.h"

#include "common/held_frames.h"

/* flacparse gives the last block the duration of a whole one, which can be several frames too long.
 * The first header holds the true number of samples, or 0. */
static GstClockTime flac_length(const GstStructure *caps) {
  enum { TOTAL_SAMPLES_OFFSET = 27, TOTAL_SAMPLES_BITS = 36 };
  const GValue *headers = gst_structure_get_value(caps, "streamheader");
  if (!gst_structure_has_name(caps, "audio/x-flac") || !headers ||
      !GST_VALUE_HOLDS_ARRAY(headers) || gst_value_array_get_size(headers) == 0)
    return 0;
  const GValue *first = gst_value_array_get_value(headers, 0);
  guint64 field = 0;
  gint rate = 0;
  if (!GST_VALUE_HOLDS_BUFFER(first) || !gst_structure_get_int(caps, "rate", &rate) || rate <= 0 ||
      gst_buffer_extract(gst_value_get_buffer(first), TOTAL_SAMPLES_OFFSET, &field, 8) != 8)
    return 0;
  guint64 samples = GUINT64_FROM_BE(field) & ((G_GUINT64_CONSTANT(1) << TOTAL_SAMPLES_BITS) - 1);
  return gst_util_uint64_scale(samples, GST_SECOND, rate);
}

static gboolean set_caps(Track *track, GstCaps *caps) {
  const GstStructure *s = gst_caps_get_structure(caps, 0);
  /* A packet is one frame however long it lasts, so coded video is given no rate. */
  if (track->is_video) {
    gst_video_info_init(&track->video);
    return !gst_structure_has_name(s, "video/x-raw") ||
           gst_video_info_from_caps(&track->video, caps);
  }
  track->sample_rate = 0;
  track->stated_end = flac_length(s);
  if (gst_structure_has_name(s, "audio/x-raw") &&
      g_strcmp0(gst_structure_get_string(s, "layout"), "interleaved") == 0)
    gst_structure_get_int(s, "rate", &track->sample_rate);
  return TRUE;
}

gboolean track_handle_event(Track *track, GstEvent *event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *caps;
    gst_event_parse_caps(event, &caps);
    return set_caps(track, caps);
  }
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
    const GstSegment *segment;
    gst_event_parse_segment(event, &segment);
    if (segment->format != GST_FORMAT_TIME || segment->rate < 0)
      return FALSE;
    track->segment = *segment;
  }
  return TRUE;
}

GstClockTime track_running_time(const Track *track, GstClockTime time) {
  if (!GST_CLOCK_TIME_IS_VALID(time))
    return time;
  const GstSegment *segment = &track->segment;
  time = CLAMP(time, segment->start + segment->offset, segment->stop);
  return gst_segment_to_running_time(segment, GST_FORMAT_TIME, time);
}

GstClockTime track_end_of(const Track *track, GstBuffer *buffer) {
  GstClockTime end = GST_BUFFER_PTS(buffer);
  if (track->is_video)
    end = frames_time(&track->video, buffer, frames_in(&track->video, buffer));
  else if (GST_BUFFER_PTS_IS_VALID(buffer) && GST_BUFFER_DURATION_IS_VALID(buffer))
    end += GST_BUFFER_DURATION(buffer);
  if (GST_BUFFER_PTS(buffer) < track->stated_end)
    end = MIN(end, track->stated_end);
  return track_running_time(track, end);
}

GstBuffer *track_cut_audio(const Track *track, GstBuffer *buffer, GstClockTime start,
                           GstClockTime end) {
  g_autoptr(GstBuffer) whole = buffer;
  GstClockTime whole_end = track_end_of(track, whole);
  if (!GST_CLOCK_TIME_IS_VALID(whole_end) || whole_end <= end)
    return g_steal_pointer(&whole);
  if (start >= end)
    return NULL;
  guint64 samples =
      GST_BUFFER_DURATION_IS_VALID(whole)
          ? gst_util_uint64_scale_round(GST_BUFFER_DURATION(whole), track->sample_rate, GST_SECOND)
          : 0;
  gsize size = gst_buffer_get_size(whole);
  if (samples == 0 || size % samples != 0) /* a packet goes whole, or not at all */
    return end - start >= whole_end - end ? g_steal_pointer(&whole) : NULL;

  GstClockTime duration =
      gst_segment_position_from_running_time(&track->segment, GST_FORMAT_TIME, end) -
      GST_BUFFER_PTS(whole);
  guint64 kept =
      MIN(samples, gst_util_uint64_scale_round(duration, track->sample_rate, GST_SECOND));
  if (kept == 0)
    return NULL;
  /* Without the metas, one of which counts the samples. */
  GstBufferCopyFlags copied =
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS | GST_BUFFER_COPY_MEMORY;
  GstBuffer *part = gst_buffer_copy_region(whole, copied, 0, kept * (size / samples));
  GST_BUFFER_DURATION(part) = gst_util_uint64_scale(kept, GST_SECOND, track->sample_rate);
  return part;
}
