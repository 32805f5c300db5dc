#include "inlet.h"

#include "common/held_frames.h"
#include "common/lock.h"
#include "format.h"
#include "layout.h"

/* Containers round times to this, so a time that is halfway between two frames wavers by it. */
#define TIME_STEP GST_MSECOND
/* Sound that comes later than this after the sound before it has a gap before it. */
#define SOUND_GAP (40 * GST_MSECOND)
/* A frame that lasts this long is given on as a still. */
#define STILL_LENGTH (2 * GST_SECOND)

static Part *part_of(GstPad *pad) {
  return gst_pad_get_element_private(pad);
}

static MediaKind kind_of(GstPad *pad) {
  return pad == part_of(pad)->inlets[MEDIA_VIDEO].pad ? MEDIA_VIDEO : MEDIA_AUDIO;
}

static GstClockTime running_time(const Inlet *inlet, GstClockTime time) {
  if (inlet->segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(time))
    return GST_CLOCK_TIME_NONE;
  time = CLAMP(time, inlet->segment.start, inlet->segment.stop);
  time = gst_segment_to_running_time(&inlet->segment, GST_FORMAT_TIME, time);
  return time < G_MAXINT64 / 4 ? time : GST_CLOCK_TIME_NONE;
}

static guint64 frame_at(const Sequence *self, GstClockTime time) {
  GstClockTime step = MIN(TIME_STEP, layout_time_of(self, MEDIA_VIDEO, 1) / 8);
  return layout_count_in(self, MEDIA_VIDEO, time + step);
}

/* While the picture is waited for, sound must flow: one demuxer gives both. Needs the lock. */
static GstFlowReturn wait_for_room(Part *part, MediaKind kind) {
  Sequence *self = part->sequence;
  Inlet *inlet = &part->inlets[kind];
  for (;; g_cond_wait(&self->changed, &self->lock)) {
    if (!part->open || inlet->flushing)
      return GST_FLOW_FLUSHING;
    if (inlet->ended)
      return GST_FLOW_EOS;
    gboolean is_low = kind == MEDIA_VIDEO
                          ? inlet->reel.runs.length < 2
                          : reel_backlog(&inlet->reel) < (guint64)self->settings.rate;
    gboolean is_read = self->positions[kind] != G_MAXUINT64;
    if (layout_waits_for(part) || (is_low && is_read))
      return GST_FLOW_OK;
    /* The other track has a reader, which must not be held up. */
    if (!is_read && !part->inlets[!kind].ended && kind == MEDIA_AUDIO)
      return GST_FLOW_OK;
  }
}

static GstBuffer *fitted(Sequence *self, Inlet *inlet, GstBuffer *buffer) {
  const GstVideoInfo *in = &inlet->info, *out = &self->video;
  if (in->width == out->width && in->height == out->height && in->par_n == in->par_d &&
      gst_buffer_get_size(buffer) == out->size && !frames_are_scarce(buffer))
    return gst_buffer_ref(buffer);
  if (!inlet->fitter)
    inlet->fitter = frame_fitter_new(out, self->settings.fit);
  return frame_fitter_fit(inlet->fitter, inlet->caps, buffer);
}

/* A frame stands for each frame of the output whose middle it covers, which may be none. */
static GstFlowReturn take_frame(Part *part, GstBuffer *buffer) {
  Sequence *self = part->sequence;
  Inlet *inlet = &part->inlets[MEDIA_VIDEO];
  Reel *reel = &inlet->reel;
  GstClockTime duration = GST_BUFFER_DURATION(buffer);
  if (!GST_CLOCK_TIME_IS_VALID(duration))
    duration = inlet->info.fps_n > 0
                   ? gst_util_uint64_scale(GST_SECOND, inlet->info.fps_d, inlet->info.fps_n)
                   : layout_time_of(self, MEDIA_VIDEO, 1);
  GstClockTime time = running_time(inlet, GST_BUFFER_PTS(buffer));
  guint64 start = reel->length, end = start + 1;
  if (GST_CLOCK_TIME_IS_VALID(time)) {
    GstClockTime stop = running_time(inlet, GST_BUFFER_PTS(buffer) + duration);
    start = frame_at(self, time);
    end = MAX(frame_at(self, GST_CLOCK_TIME_IS_VALID(stop) ? stop : time), 1);
  }
  if (end <= reel->length)
    return GST_FLOW_OK;
  g_autoptr(GstBuffer) frame = fitted(self, inlet, buffer);
  if (!frame)
    return GST_FLOW_NOT_NEGOTIATED;

  LOCKED(self);
  GstFlowReturn flow = wait_for_room(part, MEDIA_VIDEO);
  if (flow != GST_FLOW_OK)
    return flow;
  if (reel->length > 0 && start > reel->length)
    reel_add(reel, gst_buffer_ref(reel->last.buffer), start, reel->last.still);
  if (end > reel->length) {
    /* The tail of a still may be short, and a slow video has long frames at any rate. */
    gboolean is_held = GST_BUFFER_PTS_IS_VALID(buffer) && frames_in(&inlet->info, buffer) > 2;
    reel_add(reel, g_steal_pointer(&frame), end, is_held || duration >= STILL_LENGTH);
  }
  layout_update(part);
  return GST_FLOW_OK;
}

/* Adds `buffer`, or with NULL only the silence before `time`. */
static GstFlowReturn take_sound(Part *part, GstClockTime time, GstBuffer *buffer) {
  Sequence *self = part->sequence;
  Inlet *inlet = &part->inlets[MEDIA_AUDIO];
  Reel *reel = &inlet->reel;
  LOCKED(self);
  GstFlowReturn flow = buffer ? wait_for_room(part, MEDIA_AUDIO) : GST_FLOW_OK;
  if (flow != GST_FLOW_OK || inlet->ended)
    return flow;
  time = running_time(inlet, time);
  GstClockTime slack = reel->length > 0 ? SOUND_GAP : TIME_STEP;
  if (GST_CLOCK_TIME_IS_VALID(time) &&
      time > layout_time_of(self, MEDIA_AUDIO, reel->length) + slack)
    reel_add(reel, NULL, layout_count_in(self, MEDIA_AUDIO, time), FALSE);
  gsize samples =
      buffer ? gst_buffer_get_size(buffer) / sizeof(gfloat) / self->settings.channels : 0;
  if (samples > 0)
    reel_add(reel, gst_buffer_ref(buffer), reel->length + samples, FALSE);
  layout_update(part);
  return GST_FLOW_OK;
}

static GstFlowReturn chain(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *given) {
  g_autoptr(GstBuffer) buffer = given;
  Part *part = part_of(pad);
  if (!part->inlets[kind_of(pad)].caps)
    return GST_FLOW_NOT_NEGOTIATED;
  return kind_of(pad) == MEDIA_VIDEO ? take_frame(part, buffer)
                                     : take_sound(part, GST_BUFFER_PTS(buffer), buffer);
}

static gboolean set_caps(Part *part, MediaKind kind, GstCaps *caps) {
  Inlet *inlet = &part->inlets[kind];
  if (kind == MEDIA_VIDEO && !gst_video_info_from_caps(&inlet->info, caps))
    return FALSE;
  gst_caps_replace(&inlet->caps, caps);
  LOCKED(part->sequence);
  if (kind == MEDIA_VIDEO)
    format_settle(part->sequence, &inlet->info);
  layout_update(part);
  return TRUE;
}

static void set_flag(Part *part, gboolean *flag, gboolean value) {
  LOCKED(part->sequence);
  *flag = value;
  layout_update(part);
}

static gboolean event(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstEvent *given) {
  g_autoptr(GstEvent) event = given;
  Part *part = part_of(pad);
  MediaKind kind = kind_of(pad);
  Inlet *inlet = &part->inlets[kind];
  GstCaps *caps;
  GstClockTime time, duration;
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_CAPS:
    gst_event_parse_caps(event, &caps);
    return set_caps(part, kind, caps);
  case GST_EVENT_SEGMENT:
    gst_event_copy_segment(event, &inlet->segment);
    break;
  case GST_EVENT_GAP:
    gst_event_parse_gap(event, &time, &duration);
    if (kind == MEDIA_AUDIO)
      take_sound(part, time, NULL);
    break;
  case GST_EVENT_FLUSH_START:
  case GST_EVENT_FLUSH_STOP:
    set_flag(part, &inlet->flushing, GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_START);
    break;
  case GST_EVENT_EOS:
    set_flag(part, &inlet->ended, TRUE);
    break;
  default:
    break;
  }
  return TRUE;
}

static gboolean query(GstPad *pad, GstObject *parent, GstQuery *query) {
  /* With no pool and no meta on offer, frames come in the plain layout. */
  return GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION || gst_pad_query_default(pad, parent, query);
}

gboolean inlet_attach(Part *part, MediaKind kind, GstPad *output) {
  Inlet *inlet = &part->inlets[kind];
  g_autoptr(GstCaps) caps = kind == MEDIA_VIDEO ? gst_caps_from_string(SEQUENCE_VIDEO_CAPS)
                                                : format_caps(&part->sequence->settings, kind);
  g_autoptr(GstPadTemplate) template =
      gst_object_ref_sink(gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  g_autoptr(GstPad) pad =
      gst_object_ref_sink(gst_pad_new_from_template(template, media_kind_name(kind)));
  gst_pad_set_element_private(pad, part);
  gst_pad_set_chain_function(pad, chain);
  gst_pad_set_event_function(pad, event);
  gst_pad_set_query_function(pad, query);
  if (inlet->pad || gst_pad_link(output, pad) != GST_PAD_LINK_OK)
    return FALSE;
  gst_segment_init(&inlet->segment, GST_FORMAT_UNDEFINED);
  inlet->pad = g_steal_pointer(&pad);
  return gst_pad_set_active(inlet->pad, TRUE);
}

void inlet_detach(Inlet *inlet) {
  if (inlet->pad)
    gst_pad_set_active(inlet->pad, FALSE);
  g_clear_pointer(&inlet->pad, gst_object_unref);
  g_clear_pointer(&inlet->fitter, frame_fitter_free);
  gst_caps_replace(&inlet->caps, NULL);
}
