/* stillrepeat: stands after an encoder, and writes the frames that stillgate kept from it.
 *
 *   gst-launch-1.0 staticimagesrc location=a.png num-buffers=1800 hold=1800 ! videoconvert ! \
 *     stillgate ! x264enc tune=zerolatency ! h264parse ! stillrepeat ! mp4mux ! filesink
 * location=a.mp4
 *
 * The gate submits every frame here first. Until the group of a still is complete the frame goes to
 * the encoder, and a ticket waits for its packet. An encoder with delay has been given more frames
 * by then: those are written from the group too, and their packets are dropped when they come. */
#include "repeat.h"

#include "group.h"

#include <gst/video/video.h>

GST_DEBUG_CATEGORY_STATIC(debug);
#define GST_CAT_DEFAULT debug

#define FIND_QUERY "GstStillRepeatFind"
/* How far a packet's time may be from its frame's, after a trip through a coarser time base. */
#define TIME_TOLERANCE (100 * GST_USECOND)
/* Tickets further back than this from the latest packet's are of no more use. */
#define MAX_REORDERING 32
/* More than any encoder holds: the bound for one whose packets never match a ticket. */
#define MAX_TICKETS 4096

typedef enum { TICKET_WAITING, TICKET_ENCODED, TICKET_WRITTEN } TicketState;

typedef struct {
  StillFrame frame;
  guint64 number;
  TicketState state;
} Ticket;

/* The sink pad's stream lock guards everything but `position`, for the gate's thread too. */
struct _GstStillRepeat {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  GstSegment segment;
  GQueue tickets;
  guint64 tickets_issued;

  Group *group;
  Ticket recorded;         /* the last frame that the encoder's packet went out for */
  GstClockTime pts_shift;  /* what the encoder adds to times, modulo 2^64 */
  GstClockTime dts_delay;  /* pts - dts of that packet, or none */
  gboolean needs_keyframe; /* the encoder's references are not what a decoder has */
  gboolean warned;

  GstClockTime position; /* object lock */
};

G_DEFINE_TYPE(GstStillRepeat, still_repeat, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static void drop_oldest_ticket(GstStillRepeat *self) {
  Ticket *ticket = g_queue_pop_head(&self->tickets);
  gst_event_replace(&ticket->frame.announcement, NULL);
  g_free(ticket);
}

static void reset(GstStillRepeat *self) {
  while (self->tickets.length > 0)
    drop_oldest_ticket(self);
  group_clear(self->group);
  gst_segment_init(&self->segment, GST_FORMAT_TIME);
  self->recorded = (Ticket){0};
  self->needs_keyframe = self->warned = FALSE;
  GST_OBJECT_LOCK(self);
  self->position = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK(self);
}

static GstFlowReturn push(GstStillRepeat *self, GstBuffer *packet, GstEvent **announcement) {
  if (announcement && *announcement)
    gst_pad_push_event(self->srcpad, g_steal_pointer(announcement));
  GstClockTime position =
      gst_segment_to_stream_time(&self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(packet));
  GST_OBJECT_LOCK(self);
  self->position = position;
  GST_OBJECT_UNLOCK(self);
  return gst_pad_push(self->srcpad, group_join(self->group, packet));
}

static GstFlowReturn write_frame(GstStillRepeat *self, StillFrame *frame) {
  GstBuffer *packet = group_next(self->group, frame->keyframe);
  GstClockTime pts = GST_BUFFER_PTS(packet) = frame->pts + self->pts_shift;
  GST_BUFFER_DURATION(packet) = frame->duration;
  if (GST_CLOCK_TIME_IS_VALID(self->dts_delay))
    GST_BUFFER_DTS(packet) = pts - MIN(pts, self->dts_delay);
  self->needs_keyframe = TRUE;
  return push(self, packet, &frame->announcement);
}

static gboolean can_write(GstStillRepeat *self, const StillFrame *frame) {
  return frame->still == self->recorded.frame.still && group_is_complete(self->group);
}

/* Writes the frames of a complete group's still that are yet inside the encoder. */
static GstFlowReturn write_waiting_frames(GstStillRepeat *self) {
  GstFlowReturn flow = GST_FLOW_OK;
  GList *link = self->tickets.tail;
  while (link && link->prev && ((Ticket *)link->prev->data)->number > self->recorded.number)
    link = link->prev;
  for (; link && flow == GST_FLOW_OK; link = link->next) {
    Ticket *ticket = link->data;
    if (ticket->state == TICKET_WAITING && can_write(self, &ticket->frame)) {
      ticket->state = TICKET_WRITTEN;
      flow = write_frame(self, &ticket->frame);
    }
  }
  return flow;
}

GstFlowReturn still_repeat_submit(GstStillRepeat *self, const StillFrame *frame,
                                  gboolean *written) {
  Ticket ticket = {.frame = *frame};
  GstFlowReturn flow = GST_FLOW_OK;
  GST_PAD_STREAM_LOCK(self->sinkpad);
  *written = can_write(self, frame);
  if (GST_PAD_IS_FLUSHING(self->sinkpad)) {
    flow = GST_FLOW_FLUSHING;
  } else if (*written) {
    flow = write_frame(self, &ticket.frame);
  } else {
    ticket.number = ++self->tickets_issued;
    Ticket *waiting = g_new(Ticket, 1);
    *waiting = ticket;
    ticket.frame.announcement = NULL;
    g_queue_push_tail(&self->tickets, waiting);
    if (self->tickets.length > MAX_TICKETS)
      drop_oldest_ticket(self);
  }
  GST_PAD_STREAM_UNLOCK(self->sinkpad);
  gst_event_replace(&ticket.frame.announcement, NULL);
  return flow;
}

/* Goes by running time, which encoders keep even when they shift timestamps. */
static Ticket *find_ticket(GstStillRepeat *self, GstBuffer *packet) {
  GstClockTime time =
      gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(packet));
  if (!GST_CLOCK_TIME_IS_VALID(time))
    return NULL;
  Ticket *found = NULL;
  GstClockTimeDiff nearest = TIME_TOLERANCE;
  for (GList *link = self->tickets.head; link; link = link->next) {
    Ticket *ticket = link->data;
    GstClockTimeDiff distance = ABS(GST_CLOCK_DIFF(ticket->frame.encoder_running_time, time));
    if (distance < nearest || (found && distance == nearest && found->state != TICKET_WAITING)) {
      found = ticket;
      nearest = distance;
    }
  }
  while (found && ((Ticket *)self->tickets.head->data)->number + MAX_REORDERING < found->number)
    drop_oldest_ticket(self);
  return found;
}

/* The picture changed and the encoder made no keyframe, so its packets cannot be decoded. */
static GstFlowReturn bridge_to_keyframe(GstStillRepeat *self, Ticket *ticket) {
  if (!ticket || !ticket->frame.live || !group_is_complete(self->group)) {
    GST_ELEMENT_ERROR(self, STREAM, ENCODE,
                      ("The encoder ignored a request for a keyframe, so a still cannot be encoded "
                       "once. Use another encoder, or remove stillgate and stillrepeat."),
                      (NULL));
    return GST_FLOW_ERROR;
  }
  if (!self->warned)
    GST_ELEMENT_WARNING(self, STREAM, ENCODE,
                        ("The encoder ignored a request for a keyframe, so a changed picture waits "
                         "for its next one. Shorten its keyframe interval."),
                        (NULL));
  self->warned = TRUE;
  ticket->state = TICKET_WRITTEN;
  return write_frame(self, &ticket->frame);
}

/* Notes what a packet of the encoder's says about the stream, and adds it to a still's group. */
static void record(GstStillRepeat *self, GstBuffer *packet, Ticket *ticket) {
  if (!ticket || ticket->frame.still == 0) {
    group_clear(self->group);
  } else {
    gboolean in_order = ticket->frame.still == self->recorded.frame.still &&
                        ticket->number == self->recorded.number + 1;
    group_record(self->group, packet, in_order, ticket->frame.group_length);
  }
  if (!ticket)
    return;
  ticket->state = TICKET_ENCODED;
  self->recorded = *ticket;
  self->pts_shift = GST_BUFFER_PTS(packet) - ticket->frame.encoder_pts;
  self->dts_delay = GST_BUFFER_DTS(packet) <= GST_BUFFER_PTS(packet)
                        ? GST_BUFFER_PTS(packet) - GST_BUFFER_DTS(packet)
                        : GST_CLOCK_TIME_NONE;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer) {
  GstStillRepeat *self = GST_STILL_REPEAT(parent);
  g_autoptr(GstBuffer) packet = buffer;
  Ticket *ticket = find_ticket(self, packet);
  if (ticket && ticket->state == TICKET_WRITTEN)
    return GST_FLOW_OK;
  if (self->needs_keyframe && GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT))
    return bridge_to_keyframe(self, ticket);
  self->needs_keyframe = FALSE;
  record(self, packet, ticket);

  GstClockTime cut = self->recorded.frame.pts - self->recorded.frame.encoder_pts;
  packet = gst_buffer_make_writable(packet);
  if (GST_BUFFER_PTS_IS_VALID(packet))
    GST_BUFFER_PTS(packet) += cut;
  if (GST_BUFFER_DTS_IS_VALID(packet))
    GST_BUFFER_DTS(packet) += cut;
  if (ticket && GST_CLOCK_TIME_IS_VALID(ticket->frame.duration) && GST_BUFFER_DURATION(packet) != 0)
    GST_BUFFER_DURATION(packet) = ticket->frame.duration;
  GstFlowReturn flow =
      push(self, g_steal_pointer(&packet), ticket ? &ticket->frame.announcement : NULL);
  if (flow != GST_FLOW_OK || !group_is_complete(self->group))
    return flow;
  GST_DEBUG_OBJECT(self, "repeating still %" G_GUINT64_FORMAT, self->recorded.frame.still);
  return write_waiting_frames(self);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStillRepeat *self = GST_STILL_REPEAT(parent);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps *caps;
    gst_event_parse_caps(event, &caps);
    group_set_caps(self->group, caps);
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
    const GstSegment *segment;
    gst_event_parse_segment(event, &segment);
    if (segment->format == GST_FORMAT_TIME)
      self->segment = *segment;
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) {
    reset(self);
  } else if (self->tickets_issued > 0 && gst_video_event_is_force_key_unit(event)) {
    /* The encoder's echo of the gate's own request. */
    gst_event_unref(event);
    return TRUE;
  }
  return gst_pad_event_default(pad, parent, event);
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstStillRepeat *self = GST_STILL_REPEAT(parent);
  if (GST_EVENT_TYPE(event) == GST_EVENT_QOS) {
    /* A filter that dropped one late buffer would drop all the frames that it stands for. */
    gst_event_unref(event);
    return TRUE;
  }
  if (gst_video_event_is_force_key_unit(event)) {
    GstStructure *request =
        gst_structure_new(STILL_KEYFRAME_REQUEST, "event", GST_TYPE_EVENT, event, NULL);
    if (gst_pad_push_event(self->sinkpad,
                           gst_event_new_custom(GST_EVENT_CUSTOM_UPSTREAM, request))) {
      gst_event_unref(event);
      return TRUE;
    }
  }
  return gst_pad_event_default(pad, parent, event);
}

GstStillRepeat *still_repeat_find(GstPad *pad) {
  g_autoptr(GstQuery) query =
      gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(FIND_QUERY));
  GstStillRepeat *found = NULL;
  if (gst_pad_peer_query(pad, query))
    gst_structure_get(gst_query_get_structure(query), "element", still_repeat_get_type(), &found,
                      NULL);
  return found;
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_CUSTOM || !gst_query_get_structure(query) ||
      !gst_structure_has_name(gst_query_get_structure(query), FIND_QUERY))
    return gst_pad_query_default(pad, parent, query);
  gst_structure_set(gst_query_writable_structure(query), "element", still_repeat_get_type(), parent,
                    NULL);
  return TRUE;
}

/* Upstream, a parser knows only the encoder's time, and the source is a whole buffer ahead. */
static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (GST_QUERY_TYPE(query) == GST_QUERY_POSITION)
    gst_query_parse_position(query, &format, NULL);
  if (format != GST_FORMAT_TIME)
    return gst_pad_query_default(pad, parent, query);
  GST_OBJECT_LOCK(parent);
  GstClockTime position = GST_STILL_REPEAT(parent)->position;
  GST_OBJECT_UNLOCK(parent);
  gst_query_set_position(query, format, position);
  return GST_CLOCK_TIME_IS_VALID(position);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstStillRepeat *self = GST_STILL_REPEAT(element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS(still_repeat_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    GST_PAD_STREAM_LOCK(self->sinkpad);
    reset(self);
    GST_PAD_STREAM_UNLOCK(self->sinkpad);
  }
  return result;
}

static void finalize(GObject *object) {
  reset(GST_STILL_REPEAT(object));
  group_free(GST_STILL_REPEAT(object)->group);
  G_OBJECT_CLASS(still_repeat_parent_class)->finalize(object);
}

static void still_repeat_class_init(GstStillRepeatClass *class) {
  GST_DEBUG_CATEGORY_INIT(debug, "stillrepeat", 0, "Repeats an encoded still");
  GstElementClass *element = GST_ELEMENT_CLASS(class);
  gst_element_class_set_static_metadata(element, "Still repeater", "Filter/Video",
                                        "Writes the frames that stillgate kept from the encoder",
                                        "gstpipe");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  element->change_state = change_state;
  G_OBJECT_CLASS(class)->finalize = finalize;
}

static void still_repeat_init(GstStillRepeat *self) {
  self->group = group_new();
  reset(self);
  self->sinkpad = gst_pad_new_from_static_template(&sink_template, "sink");
  gst_pad_set_chain_function(self->sinkpad, chain);
  gst_pad_set_event_function(self->sinkpad, sink_event);
  gst_pad_set_query_function(self->sinkpad, sink_query);
  GST_PAD_SET_PROXY_CAPS(self->sinkpad);
  gst_element_add_pad(GST_ELEMENT(self), self->sinkpad);
  self->srcpad = gst_pad_new_from_static_template(&src_template, "src");
  gst_pad_set_event_function(self->srcpad, src_event);
  gst_pad_set_query_function(self->srcpad, src_query);
  GST_PAD_SET_PROXY_CAPS(self->srcpad);
  gst_element_add_pad(GST_ELEMENT(self), self->srcpad);
}
