#include "splice.h"

#include "common/log.h"

/* How far a packet's time may be from its frame's, after a trip through a coarser time base. */
#define TIME_TOLERANCE (100 * GST_USECOND)
/* Tickets further back than this from the latest packet's are of no more use. */
#define MAX_REORDERING 32
/* More than any encoder holds: the bound for one whose packets never match a ticket. */
#define MAX_TICKETS 4096

static void drop_oldest_ticket(Splice *self) {
  Ticket *ticket = g_queue_pop_head(&self->tickets);
  gst_event_replace(&ticket->frame.announcement, NULL);
  g_free(ticket);
}

void splice_reset(Splice *self) {
  while (self->tickets.length > 0)
    drop_oldest_ticket(self);
  gst_event_replace(&self->announcement_owed, NULL);
  group_clear(self->group);
  *self = (Splice){.pad = self->pad,
                   .group = self->group,
                   .patches = self->patches,
                   .fades = self->fades,
                   .line = self->line,
                   .configured = self->configured,
                   .numbered = self->numbered,
                   .added_delay = self->added_delay};
  gst_segment_init(&self->segment, GST_FORMAT_TIME);
}

GstCaps *splice_set_caps(Splice *self, GstCaps *caps) {
  GstElement *element = GST_PAD_PARENT(self->pad);
  gboolean repeatable = group_set_caps(self->group, caps);
  log_info(element, "%s repeat packets of %" GST_PTR_FORMAT, repeatable ? "Can" : "Cannot", caps);
  gint frames = 0, seconds = 1;
  gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &frames, &seconds);
  GstCaps *numbered = self->patches || self->fades
                          ? h264_line_configure(self->line, caps, self->fades && frames > 0)
                          : NULL;
  self->configured = TRUE;
  self->numbered = numbered != NULL;
  self->added_delay = numbered && h264_line_adds_delay(self->line)
                          ? gst_util_uint64_scale_int(GST_SECOND, seconds, frames)
                          : 0;
  if (self->fades)
    log_info(element, "%s write fades in this stream",
             numbered && self->line->widened ? "Can" : "Cannot");
  return numbered ? numbered : gst_caps_ref(caps);
}

static gboolean is_in_step(const Splice *self) {
  return self->numbered && group_takes_patches(self->group) && self->tickets_issued > 0 &&
         self->passed.number == self->tickets_issued && !self->keyframe_owed;
}

SpliceState splice_state(const Splice *self) {
  guint longest = self->numbered ? h264_line_longest_fade(self->line) : 0;
  gboolean in_step = is_in_step(self);
  gboolean shows_last =
      in_step || (self->writing && self->passed.frame.still == self->latest_still);
  return (SpliceState){.patches = self->patches,
                       .in_step = in_step,
                       .may_fade = self->configured ? longest > 0 : self->fades,
                       .longest_fade = shows_last ? longest : 0,
                       .awaits_keyframe = self->open_request != 0};
}

static GstClockTime earlier(GstClockTime time, GstClockTime by) {
  return GST_CLOCK_TIME_IS_VALID(time) ? time - MIN(time, by) : time;
}

/* The picture that a fade leads to is decoded in the place of the fade's first frame, and each
 * frame of the fade in the place of the next. Takes the packet. */
static GstFlowReturn push_with_fade(Splice *self, GstBuffer *packet, const StillFrame *frame) {
  GstClockTime length = frame->pts - frame->fade_start;
  GstClockTime pts = earlier(GST_BUFFER_PTS(packet), length);
  GstClockTime dts = GST_BUFFER_DTS(packet) = earlier(GST_BUFFER_DTS(packet), length);
  log_info(GST_PAD_PARENT(self->pad), "Writing a fade of %u frames at %" GST_TIME_FORMAT,
           frame->fade, GST_TIME_ARGS(frame->fade_start));
  GstFlowReturn flow = gst_pad_push(self->pad, packet);
  for (guint i = 0; i < frame->fade && flow == GST_FLOW_OK; i++) {
    GstClockTime start = gst_util_uint64_scale_round(length, i, frame->fade);
    GstClockTime end = gst_util_uint64_scale_round(length, i + 1, frame->fade);
    packet = h264_line_fade(self->line, i, frame->fade);
    GST_BUFFER_PTS(packet) = pts + start;
    GST_BUFFER_DURATION(packet) = end - start;
    if (GST_CLOCK_TIME_IS_VALID(dts))
      GST_BUFFER_DTS(packet) = MIN(dts + end, pts + start);
    flow = gst_pad_push(self->pad, packet);
  }
  return flow;
}

/* Takes the packet, which must be writable. */
static GstFlowReturn push(Splice *self, GstBuffer *packet, StillFrame *frame) {
  if (frame && frame->announcement)
    gst_pad_push_event(self->pad, g_steal_pointer(&frame->announcement));
  GST_BUFFER_DTS(packet) = earlier(GST_BUFFER_DTS(packet), self->added_delay);
  guint fade = frame ? frame->fade : 0;
  packet = group_join(self->group, packet);
  if (self->numbered)
    packet = h264_line_pass(self->line, packet, fade);
  return fade > 0 ? push_with_fade(self, packet, frame) : gst_pad_push(self->pad, packet);
}

static GstFlowReturn write_frame(Splice *self, StillFrame *frame) {
  GstBuffer *packet = group_next(self->group, frame->keyframe);
  GstClockTime pts = GST_BUFFER_PTS(packet) = frame->pts + self->pts_shift;
  GST_BUFFER_DURATION(packet) = frame->duration;
  if (GST_CLOCK_TIME_IS_VALID(self->dts_delay))
    GST_BUFFER_DTS(packet) = pts - MIN(pts, self->dts_delay);
  self->diverged = TRUE;
  return push(self, packet, frame);
}

/* Moves a keyframe on to the first frame at which no request is open. */
static void place_keyframe(Splice *self, StillFrame *frame) {
  self->keyframe_owed |= frame->keyframe;
  if (frame->announcement)
    gst_mini_object_take((GstMiniObject **)&self->announcement_owed,
                         (GstMiniObject *)g_steal_pointer(&frame->announcement));
  frame->keyframe = self->keyframe_owed && self->open_request == 0;
  if (frame->keyframe) {
    self->keyframe_owed = FALSE;
    frame->announcement = g_steal_pointer(&self->announcement_owed);
  }
}

static Ticket *issue_ticket(Splice *self, StillFrame *frame, gboolean in_step) {
  Ticket *ticket = g_new(Ticket, 1);
  *ticket = (Ticket){*frame, ++self->tickets_issued, in_step, TICKET_WAITING};
  frame->announcement = NULL;
  g_queue_push_tail(&self->tickets, ticket);
  if (self->tickets.length > MAX_TICKETS)
    drop_oldest_ticket(self);
  return ticket;
}

GstFlowReturn splice_submit(Splice *self, StillFrame *frame, gboolean *written) {
  *written = FALSE;
  if (frame->padding) {
    issue_ticket(self, frame, FALSE)->state = TICKET_WRITTEN;
    return GST_FLOW_OK;
  }
  gboolean in_step = is_in_step(self);
  self->latest_still = frame->still;
  place_keyframe(self, frame);
  /* A patched picture has no keyframe to repeat. */
  if (frame->keyframe && group_is_patch(self->group))
    self->writing = FALSE;
  *written = self->writing && frame->still == self->passed.frame.still;
  if (*written)
    return write_frame(self, frame);
  Ticket *ticket = issue_ticket(self, frame, in_step);
  if (frame->keyframe)
    self->open_request = ticket->number;
  return GST_FLOW_OK;
}

/* Goes by running time, which encoders keep even when they shift timestamps. */
static Ticket *find_ticket(Splice *self, GstBuffer *packet) {
  GstClockTime time =
      gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(packet));
  if (!GST_CLOCK_TIME_IS_VALID(time))
    return NULL;
  Ticket *found = NULL;
  GstClockTime nearest = TIME_TOLERANCE;
  for (GList *link = self->tickets.head; link; link = link->next) {
    Ticket *ticket = link->data;
    GstClockTime own = ticket->frame.encoder_running_time;
    GstClockTime distance = MAX(own, time) - MIN(own, time);
    if (distance < nearest || (found && distance == nearest && found->state != TICKET_WAITING)) {
      found = ticket;
      nearest = distance;
    }
  }
  while (found && ((Ticket *)self->tickets.head->data)->number + MAX_REORDERING < found->number)
    drop_oldest_ticket(self);
  return found;
}

/* Written frames are stamped as this packet was. */
static void note_timing(Splice *self, GstBuffer *packet, const Ticket *ticket) {
  self->pts_shift = GST_BUFFER_PTS(packet) - ticket->frame.encoder_pts;
  self->dts_delay = GST_BUFFER_DTS(packet) <= GST_BUFFER_PTS(packet)
                        ? GST_BUFFER_PTS(packet) - GST_BUFFER_DTS(packet)
                        : GST_CLOCK_TIME_NONE;
}

static gboolean can_take_over(Splice *self) {
  return group_is_complete(self->group) && self->open_request == 0 &&
         self->passed.frame.still == self->latest_still;
}

/* Writes the frames that are yet inside the encoder, from ticket `first` on. */
static GstFlowReturn take_over(Splice *self, guint64 first) {
  log_info(GST_PAD_PARENT(self->pad), "Writing still %" G_GUINT64_FORMAT " %s", self->latest_still,
           group_method(self->group));
  self->writing = TRUE;
  GstFlowReturn flow = GST_FLOW_OK;
  for (GList *link = self->tickets.head; link && flow == GST_FLOW_OK; link = link->next) {
    Ticket *ticket = link->data;
    if (ticket->number >= first && !ticket->frame.padding) {
      ticket->state = TICKET_WRITTEN;
      flow = write_frame(self, &ticket->frame);
    }
  }
  return flow;
}

/* The picture changed and the encoder made no keyframe, so its packets cannot be decoded. */
static GstFlowReturn bridge_to_keyframe(Splice *self, Ticket *ticket) {
  GstElement *element = GST_PAD_PARENT(self->pad);
  if (!ticket || !ticket->frame.live) {
    GST_ELEMENT_ERROR(element, STREAM, ENCODE,
                      ("The encoder ignored a request for a keyframe, so a still cannot be encoded "
                       "once. Use another encoder, or turn encode-once off."),
                      (NULL));
    return GST_FLOW_ERROR;
  }
  if (!self->warned) {
    log_warning(element,
                "No keyframe came with the new picture, so the old one stays until one does");
    GST_ELEMENT_WARNING(element, STREAM, ENCODE,
                        ("The encoder ignored a request for a keyframe, so a changed picture waits "
                         "for its next one. Shorten its keyframe interval."),
                        (NULL));
  }
  self->warned = TRUE;
  ticket->state = TICKET_WRITTEN;
  return write_frame(self, &ticket->frame);
}

/* Sends on a packet of the encoder's, at its time in the output. Takes the packet. */
static GstFlowReturn pass(Splice *self, GstBuffer *packet, Ticket *ticket) {
  if (self->writing)
    log_info(GST_PAD_PARENT(self->pad), "Passing the encoder's packets again");
  self->writing = self->diverged = FALSE;
  packet = gst_buffer_make_writable(packet);
  if (ticket) {
    ticket->state = TICKET_ENCODED;
    self->passed = *ticket;
    if (GST_CLOCK_TIME_IS_VALID(ticket->frame.duration) && GST_BUFFER_DURATION(packet) != 0)
      GST_BUFFER_DURATION(packet) = ticket->frame.duration;
  }
  GstClockTime cut = self->passed.frame.pts - self->passed.frame.encoder_pts;
  if (GST_BUFFER_PTS_IS_VALID(packet))
    GST_BUFFER_PTS(packet) += cut;
  if (GST_BUFFER_DTS_IS_VALID(packet))
    GST_BUFFER_DTS(packet) += cut;
  return push(self, packet, ticket ? &ticket->frame : NULL);
}

GstFlowReturn splice_packet(Splice *self, GstBuffer *buffer) {
  g_autoptr(GstBuffer) packet = buffer;
  gboolean keyframe = !GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT);
  Ticket *ticket = find_ticket(self, packet);
  if (ticket ? ticket->number >= self->open_request : keyframe)
    self->open_request = 0;
  if (ticket && ticket->state == TICKET_WRITTEN)
    return GST_FLOW_OK;
  gboolean in_step = ticket && ticket->in_step;
  if (self->diverged && !in_step && !group_resume_at(self->group, &packet))
    return bridge_to_keyframe(self, ticket);

  if (ticket)
    note_timing(self, packet, ticket);
  guint64 still = ticket ? ticket->frame.still : 0;
  gboolean same_still = still != 0 && still == self->passed.frame.still;
  if (same_still && group_is_complete(self->group) && !group_is_patch(self->group)) {
    /* A request was open when the group was completed. Its keyframe is the next chance. */
    return keyframe && ticket->frame.keyframe && can_take_over(self)
               ? take_over(self, ticket->number)
               : pass(self, g_steal_pointer(&packet), ticket);
  }
  /* A group of reordered frames could not be cut short at any frame. */
  if (!same_still || ticket->number != self->passed.number + 1 || group_is_patch(self->group))
    group_clear(self->group);
  if (still != 0)
    group_record(self->group, packet, ticket->frame.group_length, in_step);
  GstFlowReturn flow = pass(self, g_steal_pointer(&packet), ticket);
  return flow == GST_FLOW_OK && can_take_over(self) ? take_over(self, ticket->number + 1) : flow;
}
