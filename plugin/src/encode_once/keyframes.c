#include "keyframes.h"

#include <gst/video/video.h>

/* Requests pile up only while no frame comes, and then one keyframe answers them all. */
#define MAX_REQUESTS 64

typedef struct {
  GstClockTime time; /* none for at once */
  gboolean all_headers;
  guint count;
} Request;

void keyframes_reset(Keyframes *keyframes) {
  keyframes->last = GST_CLOCK_TIME_NONE;
  while (keyframes->requests.length > 0)
    g_free(g_queue_pop_head(&keyframes->requests));
}

void keyframes_request(Keyframes *keyframes, GstEvent *event) {
  Request *request = g_new0(Request, 1);
  if (GST_EVENT_IS_UPSTREAM(event))
    gst_video_event_parse_upstream_force_key_unit(event, &request->time, &request->all_headers,
                                                  &request->count);
  else
    gst_video_event_parse_downstream_force_key_unit(event, NULL, NULL, &request->time,
                                                    &request->all_headers, &request->count);
  g_queue_push_tail(&keyframes->requests, request);
  if (keyframes->requests.length > MAX_REQUESTS)
    g_free(g_queue_pop_head(&keyframes->requests));
}

GstEvent *keyframes_answer(Keyframes *keyframes, const GstSegment *segment, GstClockTime pts,
                           GstClockTime time) {
  gboolean answered = FALSE, all_headers = FALSE;
  guint count = 0;
  for (GList *link = keyframes->requests.head, *next; link; link = next) {
    Request *request = link->data;
    next = link->next;
    if (GST_CLOCK_TIME_IS_VALID(request->time) && request->time > time)
      continue;
    answered = TRUE;
    all_headers |= request->all_headers;
    count = request->count;
    g_free(request);
    g_queue_delete_link(&keyframes->requests, link);
  }
  if (!answered)
    return NULL;
  return gst_video_event_new_downstream_force_key_unit(
      pts, gst_segment_to_stream_time(segment, GST_FORMAT_TIME, pts), time, all_headers, count);
}

gboolean keyframes_due(const Keyframes *keyframes, GstClockTime time, GstClockTime duration,
                       GstClockTime interval) {
  if (!GST_CLOCK_TIME_IS_VALID(keyframes->last) || time < keyframes->last)
    return TRUE;
  return time - keyframes->last + (GST_CLOCK_TIME_IS_VALID(duration) ? duration / 2 : 0) >=
         interval;
}
