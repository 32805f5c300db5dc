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
  *self = (Splice){.pad = self->pad, .group = self->group};
  gst_segment_init(&self->segment, GST_FORMAT_TIME);
}

static GstFlowReturn push(Splice *self, GstBuffer *packet, StillFrame *frame) {
  if (frame && frame->announcement)
    gst_pad_push_event(self->pad, g_steal_pointer(&frame->announcement));
  return gst_pad_push(self->pad, group_join(self->group, packet));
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

GstFlowReturn splice_submit(Splice *self, StillFrame *frame, gboolean *written) {
  self->latest_still = frame->still;
  place_keyframe(self, frame);
  *written = self->writing && frame->still == self->passed.frame.still;
  if (*written)
    return write_frame(self, frame);

  Ticket *ticket = g_new(Ticket, 1);
  *ticket = (Ticket){*frame, ++self->tickets_issued, TICKET_WAITING};
  frame->announcement = NULL;
  if (frame->keyframe)
    self->open_request = ticket->number;
  g_queue_push_tail(&self->tickets, ticket);
  if (self->tickets.length > MAX_TICKETS)
    drop_oldest_ticket(self);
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
    if (ticket->number >= first) {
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
  if (self->diverged && !group_resume_at(self->group, &packet))
    return bridge_to_keyframe(self, ticket);

  if (ticket)
    note_timing(self, packet, ticket);
  guint64 still = ticket ? ticket->frame.still : 0;
  gboolean same_still = still != 0 && still == self->passed.frame.still;
  if (same_still && group_is_complete(self->group)) {
    /* A request was open when the group was completed. Its keyframe is the next chance. */
    return keyframe && ticket->frame.keyframe && can_take_over(self)
               ? take_over(self, ticket->number)
               : pass(self, g_steal_pointer(&packet), ticket);
  }
  /* A group of reordered frames could not be cut short at any frame. */
  if (!same_still || ticket->number != self->passed.number + 1)
    group_clear(self->group);
  if (still != 0)
    group_record(self->group, packet, ticket->frame.group_length);
  GstFlowReturn flow = pass(self, g_steal_pointer(&packet), ticket);
  return flow == GST_FLOW_OK && can_take_over(self) ? take_over(self, ticket->number + 1) : flow;
}
