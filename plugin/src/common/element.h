/* What many elements do alike: post to the bus, add pads, and wait on the clock. */
#pragma once

#include <gst/gst.h>

/* Posts `error` as a message of `type`: an error or a warning. */
#define element_post(element, type, error)                                                         \
  gst_element_message_full(GST_ELEMENT(element), type, (error)->domain, (error)->code,             \
                           g_strdup((error)->message), NULL, __FILE__, GST_FUNCTION, __LINE__)
#define element_post_error(element, error) element_post(element, GST_MESSAGE_ERROR, error)

/* Adds a pad through which caps and allocation queries pass to the other side. */
GstPad *element_add_proxy_pad(gpointer element, GstStaticPadTemplate *template);

/* The running time of a playing element, or 0 if it has no clock. */
GstClockTimeDiff element_running_time(GstElement *element);

/* Sleeps until `clock` reads `time`. Needs the element's object lock, and lets go of it meanwhile.
 * Whoever then takes that lock finds the sleep in `*wait`, and can end it with element_wake(). */
GstClockReturn element_sleep(gpointer element, GstClockID *wait, GstClock *clock,
                             GstClockTime time);
void element_wake(GstClockID *wait);

/* Whether the pad's media type starts with `family`, such as "audio/". */
gboolean pad_carries(GstPad *pad, const gchar *family);

gboolean element_is_made_by(GstElement *element, const gchar *name);

/* Whether its class, such as "Codec/Demuxer/Adaptive", has this word. */
gboolean element_is_of_class(GstElement *element, const gchar *word);

/* Sets a property that only some releases have. */
void set_if_present(GstElement *element, const char *name, gboolean value);
